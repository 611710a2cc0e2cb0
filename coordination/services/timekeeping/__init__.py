"""Whether the server's clock can be trusted, and mending what a wrong one left behind."""
