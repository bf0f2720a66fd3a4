"""One module for each publisher, and the matrix parsing that they share."""
