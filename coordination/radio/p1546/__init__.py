"""Recommendation ITU-R P.1546-6, for many paths at once. § numbers are those of its Annex 5."""

EDITION = "ITU-R P.1546-6"
