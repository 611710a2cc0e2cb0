import pytest

from tests.requests import under_way


@pytest.fixture
def search(viewer, client_of, travel):
    travel("2027-02-20")
    under_way("L003-1", "L002-1", "L001-1", reference="LV-7")
    return lambda query: client_of(viewer).get("/search/", {"q": query})


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("ainazi", "L003-1"),
        ("AINAŽI", "L003-1"),
        ("gamma tikli", "L002-1"),
        ("56", "L001-1"),
        ("PCI 381", "L002-1"),
    ],
)
def test_one_box_finds_a_site_an_operator_or_a_pci(search, query, found):
    assert [cell.cell_id for cell in search(query).context["cells"]] == [found]


def test_a_pci_finds_the_requests_that_hold_it(search):
    assert [case.reference for case in search("PCI 56").context["cases"]] == ["LV-7"]
    assert not search("PCI 5").context["cases"]


def test_a_whole_reference_opens_its_case(search):
    assert search("lv-7").url.startswith("/requests/")
