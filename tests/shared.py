"""Where tests find their input files."""

from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parent.parent
EXAMPLES = PROJECT / "examples"
OUTSIDE = PROJECT.parent / "shared" / "outside"

needs_outside = pytest.mark.skipif(
    not OUTSIDE.is_dir(), reason="../shared/outside/ (other people's test files) is absent"
)
