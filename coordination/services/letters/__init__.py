"""The one path for letters: a subject declares its kinds, and this package does the rest."""

from coordination.services.letters.approval import awaiting, check_may_send, release
from coordination.services.letters.covers import (
    cover_for,
    cover_of,
    keep_cover,
    set_covers_aside,
    submitted,
)
from coordination.services.letters.kinds import Addressee, Kind, Paper, declare, kind_of
from coordination.services.letters.posting import Preview, noting, preview, send, write

__all__ = [
    "Addressee",
    "Kind",
    "Paper",
    "Preview",
    "awaiting",
    "check_may_send",
    "cover_for",
    "cover_of",
    "declare",
    "keep_cover",
    "kind_of",
    "noting",
    "preview",
    "release",
    "send",
    "set_covers_aside",
    "submitted",
    "write",
]
