from io import BytesIO

from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404

from coordination.models.files import StoredFile
from coordination.web.pages import Route


def download(name: str, content: bytes) -> FileResponse:
    return FileResponse(BytesIO(content), as_attachment=True, filename=name)


def stored_download(file: StoredFile) -> FileResponse:
    """Always as an attachment: a stranger's HTML or SVG must never run on our origin."""
    return FileResponse(file.content.open("rb"), as_attachment=True, filename=file.name)


class FileDownload(Route):
    def get(self, request: HttpRequest, pk: int) -> FileResponse:
        return stored_download(get_object_or_404(StoredFile, pk=pk))
