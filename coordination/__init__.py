"""Borderdesk: cross-border coordination of mobile base stations."""

__version__ = "1.0.0"
