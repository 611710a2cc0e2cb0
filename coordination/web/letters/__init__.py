"""The pages on which any letter is covered, checked and sent, and those for its wording."""

from coordination.web.letters.pages import SendLetter, WritesLetters

__all__ = ["SendLetter", "WritesLetters"]
