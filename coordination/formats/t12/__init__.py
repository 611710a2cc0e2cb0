"""ITU T12 notices, read and written."""
