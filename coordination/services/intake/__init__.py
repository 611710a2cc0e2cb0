"""Reads and checks a file of cells: an operator's list, a request, or earlier coordinations."""

from coordination.services.intake.checking import (
    UnansweredQuestions,
    absent_column,
    checked_reading,
)

__all__ = ["UnansweredQuestions", "absent_column", "checked_reading"]
