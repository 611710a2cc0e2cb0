"""Both countries' cells, and where each stands."""
