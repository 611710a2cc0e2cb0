"""PDFs and their figures."""
