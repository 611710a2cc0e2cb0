from uuid import uuid4

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from coordination.models.tokens import Purpose
from coordination.services import tokens
from tests.shared import EXAMPLES


class Program:
    """Calls the API with a new token of that user's, and checks each answer's status."""

    def __init__(self, user):
        secret = tokens.issue(user, Purpose.API, str(uuid4()))
        self.client = Client(headers={"Authorization": f"Bearer {secret}"})

    def get(self, path, expect=200, **query):
        return _checked(self.client.get(f"/api/v1{path}", query), expect)

    def items(self, path, **query):
        return self.get(path, **query)["items"]

    def post(self, path, expect=200, **body):
        return _checked(self.client.post(f"/api/v1{path}", body, "application/json"), expect)

    def upload(self, path, expect=200, **form):
        return _checked(self.client.post(f"/api/v1{path}", form), expect)

    def download(self, url):
        response = self.client.get(url)
        assert response["Content-Disposition"].startswith("attachment")
        return response.getvalue()


def _checked(response, expect):
    assert response.status_code == expect, response.content
    return response.json()


def example(name):
    return SimpleUploadedFile(name, (EXAMPLES / name).read_bytes())


def valka(old="", new=""):
    """The first three sample cells as a file, with one replacement if asked."""
    lines = (EXAMPLES / "cells-lva.csv").read_text("utf-8").splitlines()[:4]
    return SimpleUploadedFile("valka.csv", "\n".join(lines).replace(old, new, 1).encode())


def places(error):
    return [(each["file"], each["row"], each["field"]) for each in error["faults"]]
