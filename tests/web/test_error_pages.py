from django.urls import reverse

from coordination.services import files


def test_a_missing_page_is_ours(viewer, client_of):
    response = client_of(viewer).get("/nowhere/")

    assert response.status_code == 404
    assert "There is no such page" in response.text


def test_a_forbidden_page_is_ours(viewer, client_of):
    assert "Your role does not allow this" in client_of(viewer).get(reverse("user-list")).text


def test_an_unknown_host_name_gets_our_page(office, client):
    response = client.get("/", HTTP_HOST="elsewhere.example")

    assert response.status_code == 400
    assert "This request could not be read" in response.text


def test_a_failure_gets_our_page_without_its_details(viewer, client_of):
    lost = files.store("lost.pdf", b"a file that the disk has lost")
    lost.content.storage.delete(lost.content.name)
    client = client_of(viewer)
    client.raise_request_exception = False

    response = client.get(lost.get_absolute_url())

    assert response.status_code == 500
    assert "Something went wrong on our side" in response.text
    assert lost.sha256 not in response.text
