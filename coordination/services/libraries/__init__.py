"""What predictions draw on: antenna patterns, terrain, the border and the surroundings."""
