"""Where release 1.0.0 had `services.intake`."""

from coordination.services.intake import UnansweredQuestions, absent_column, checked_reading

__all__ = ["UnansweredQuestions", "absent_column", "checked_reading"]
