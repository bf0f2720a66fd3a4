"""Add economies to a table from their national figures and a similar economy."""
