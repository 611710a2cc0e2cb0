"""Operators and their rights of use."""

from coordination.services.operators.directory import operator_for
from coordination.services.operators.warnings import rights_warnings

__all__ = ["operator_for", "rights_warnings"]
