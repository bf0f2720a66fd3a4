"""The accessor's methods, by subject. Each is a docstring and a call."""
