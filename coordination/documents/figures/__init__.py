"""Pictures as SVG, the same on a page and in a PDF."""
