"""Sheets, encodings, dates, numbers, archives and atomic writing."""
