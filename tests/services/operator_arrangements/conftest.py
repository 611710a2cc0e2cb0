from tests.services.operators.conftest import _today, alfa_right

__all__ = ["_today", "alfa_right"]
