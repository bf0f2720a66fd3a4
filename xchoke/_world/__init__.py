"""The world Dataset: its schema, checks, pooling and splitting."""
