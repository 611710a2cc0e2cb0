"""Times a large office's pages and its sweep. docs/speed.md gives the method."""
