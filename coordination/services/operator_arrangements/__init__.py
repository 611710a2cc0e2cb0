"""Operator arrangements (§4.1)."""

from coordination.services.agreed_levels import agreed_levels_on

__all__ = ["agreed_levels_on"]
