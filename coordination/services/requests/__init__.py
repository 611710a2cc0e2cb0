"""Coordination requests (§3.1 to §3.3), from the draft to the decision."""
