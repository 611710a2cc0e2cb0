"""The one path for letters: a subject declares its kinds, and this package does the rest."""

from coordination.services.letters.approval import awaiting, check_may_send, release
from coordination.services.letters.kinds import Addressee, Kind, Paper, declare, kind_of
from coordination.services.letters.posting import Preview, preview, send, write

__all__ = [
    "Addressee",
    "Kind",
    "Paper",
    "Preview",
    "awaiting",
    "check_may_send",
    "declare",
    "kind_of",
    "preview",
    "release",
    "send",
    "write",
]
