"""Revising and cancelling an arrangement (§5)."""
