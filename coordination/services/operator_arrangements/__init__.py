"""Operator arrangements (§4.1)."""

from coordination.services.operator_arrangements.scope import agreed_levels_on

__all__ = ["agreed_levels_on"]
