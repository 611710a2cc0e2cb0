import pytest
from playwright.sync_api import expect

from coordination.web.api.access import Router
from tests.requests import under_way
from tests.web.api.support import Program, places


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "code"),
    [
        ("POST", "/assess", "{", 400, "unreadable"),
        ("POST", "/requests/1/send", "{}", 403, "forbidden"),
        ("GET", "/requests/99999999999999999999999", "", 404, "not_found"),
        ("POST", "/nothing", "", 404, "not_found"),
        ("DELETE", "/requests/1", "", 405, "wrong_method"),
        ("POST", "/assess", " " * 3_000_000, 413, "too_large"),
        ("POST", "/assess", "[]", 422, "refused"),
        ("POST", "/assess/file", "{}", 422, "refused"),
        ("POST", "/requests", '{"evidence": []}', 422, "refused"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_every_error_has_one_shape(officer, method, path, body, status, code):
    response = Program(officer).client.generic(method, f"/api/v1{path}", body, "application/json")

    assert (response.status_code, response.json()["code"]) == (status, code)
    assert list(response.json()) == ["code", "message", "faults"]


@pytest.mark.parametrize(
    "query", [{"limit": 201}, {"offset": -1}, {"status": "lost"}, {"reference": "\0"}]
)
def test_a_bad_query_is_refused_by_name(viewer, query):
    assert places(Program(viewer).get("/requests", 422, **query)) == [("", None, *query)]


def test_a_misspelt_filter_is_refused_rather_than_ignored(viewer):
    assert places(Program(viewer).get("/requests", 422, staus="open")) == [("", None, "staus")]


def test_the_api_speaks_english_to_any_client(officer):
    client = Program(officer).client
    path = f"/api/v1/requests/{under_way().pk}/extend"
    body = {"until": "2027-03-02", "reason": "By letter."}

    response = client.post(path, body, "application/json", headers={"Accept-Language": "lv"})

    assert response.json()["message"].startswith("An extension ends after")
    assert response["Content-Language"] == "en"


def test_an_operation_without_a_role_cannot_be_added():
    with pytest.raises(TypeError, match="declares no role"):
        Router().get("/open")(lambda request: None)


def test_the_reference_works_in_a_browser_under_the_strict_policy(viewer, page_of):
    page = page_of(viewer)
    page.goto("/api/v1/docs")

    page.get_by_text("Send request", exact=True).click()

    expect(page.locator(".opblock.is-open")).to_contain_text("Least role: approver")
