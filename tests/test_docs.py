"""The manual points only at what exists."""

import re

import pytest

from tests.shared import PROJECT

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(PROJECT)))
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.is_file()
        assert not anchor or anchor in anchors(target)


def test_each_clause_names_a_test_that_exists():
    rows = re.findall(r"^\| §.*`(.+)::(\w+)` \|$", (PROJECT / "docs/clauses.md").read_text(), re.M)

    assert len(rows) == 20
    for path, name in rows:
        assert f"def {name}(" in (PROJECT / "tests" / path).read_text()
