"""What belongs nowhere else: progress, limits, extras and the shipped files."""
