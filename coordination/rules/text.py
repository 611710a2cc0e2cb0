"""Translation for the packages that may not import Django."""

from collections.abc import Callable

_translate: Callable[[str], str] = str


def translate_with(translator: Callable[[str], str]) -> None:
    """Django passes its `gettext` at start-up. Without it, messages stay in English."""
    global _translate
    _translate = translator


def gettext(message: str) -> str:
    return _translate(message)


def gettext_noop(message: str) -> str:
    """Marks a message for the catalogues, and leaves it in English."""
    return message
