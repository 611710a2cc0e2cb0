"""Borderdesk: cross-border coordination of mobile base stations."""

__version__ = "1.1.0"
