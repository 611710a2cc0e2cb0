"""Field strength: P.1546, antennas, geography, terrain and the search. No Django."""
