"""Internal. The world Dataset: its schema, readers, checks and rearrangements."""
