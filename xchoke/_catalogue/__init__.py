"""What labels mean: economies, sectors, and the names that people call them by."""
