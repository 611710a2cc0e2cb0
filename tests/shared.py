"""Where tests find their input files."""

from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parent.parent
EXAMPLES = PROJECT / "examples"
SHARED = PROJECT.parent / "shared"
OUTSIDE = SHARED / "outside"
RELEASES = sorted(each.parent for each in SHARED.glob("release/*/expected.json"))

needs_outside = pytest.mark.skipif(
    not OUTSIDE.is_dir(), reason="../shared/outside/ (other people's test files) is absent"
)
needs_releases = pytest.mark.skipif(
    not RELEASES, reason="../shared/release/ (what each release stored) is absent"
)
