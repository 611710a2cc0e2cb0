"""ASiC-E containers (ETSI EN 319 162-1): zips of documents with their signatures."""

import io
import mimetypes
import re
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from xml.etree import ElementTree

from coordination.formats import archives
from coordination.formats.limits import MEGABYTE, unreadable_file
from coordination.formats.signatures.signature import Signature
from coordination.rules.text import gettext as _

ENDINGS = (".asice", ".edoc", ".bdoc", ".sce")
MEDIA_TYPE = "application/vnd.etsi.asic-e+zip"

MOST_DOCUMENTS = 200
MOST_UNPACKED_BYTES = 60 * MEGABYTE
MOST_SIGNATURES = 20
MOST_SIGNATURE_BYTES = 2 * MEGABYTE

# DigiDoc writes signatures0.xml, and eParakstītājs edoc-signatures-S1.xml. A .p7s is CAdES.
_SIGNATURE_FILE = re.compile(r"META-INF/[^/]*signature[^/]*\.(xml|p7s)", re.I)
_OWN_FILE = re.compile(r"META-INF/(?:[^/]*\.(?:xml|p7s|tst|ers))?", re.I)
_MANIFEST = "urn:oasis:names:tc:opendocument:xmlns:manifest:1.0"


@dataclass(frozen=True)
class Container:
    # By path.
    documents: dict[str, bytes]
    signatures: list[Signature]


def is_document(path: str) -> bool:
    """Anything but the container's own manifests, signatures and time stamps."""
    return path != "mimetype" and not _OWN_FILE.fullmatch(path)


def as_named(path: str) -> str:
    """Names are UTF-8, also where the zip lacks the flag that says so."""
    with suppress(UnicodeError):
        return path.encode("cp437").decode()
    return path


def read_container(content: bytes, filename: str) -> Container:
    """Raises BadInput for a damaged or oversized file. A bad signature is a finding."""
    from coordination.formats.signatures import xades  # Slow to import, and seldom needed.

    _check_limits(archives.list_members(content, filename), filename)
    files = {as_named(each.path): data for each, data in archives.read_members(content, filename)}
    documents = {path: data for path, data in files.items() if is_document(path)}
    signatures: list[Signature] = []
    for path in filter(_SIGNATURE_FILE.fullmatch, files):
        for each in xades.signatures_in(files[path], documents):
            if len(signatures) == MOST_SIGNATURES:
                cause = _("The container holds more than the limit of %(most)d signatures.")
                raise unreadable_file(filename, cause % {"most": MOST_SIGNATURES})
            signatures.append(each)
    return Container(documents, signatures)


def write_container(documents: Mapping[str, bytes]) -> bytes:
    """A container without signatures, which a signing program opens ready to sign."""
    manifest = ElementTree.Element(
        "manifest:manifest", {"xmlns:manifest": _MANIFEST, "manifest:version": "1.2"}
    )
    types = {name: mimetypes.guess_type(name)[0] for name in documents}
    for path, media_type in ({"/": MEDIA_TYPE} | types).items():
        entry = {
            "manifest:full-path": path,
            "manifest:media-type": media_type or "application/octet-stream",
        }
        ElementTree.SubElement(manifest, "manifest:file-entry", entry)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", MEDIA_TYPE, zipfile.ZIP_STORED)  # First, and not compressed.
        for name, content in documents.items():
            archive.writestr(name, content)
        xml = ElementTree.tostring(manifest, "UTF-8", xml_declaration=True)
        archive.writestr("META-INF/manifest.xml", xml)
    return stream.getvalue()


def _check_limits(members: list[archives.Member], filename: str) -> None:
    """From the zip's directory, before anything is unpacked."""
    if len({as_named(each.path) for each in members}) < len(members):
        raise unreadable_file(filename, _("The container holds two files of the same name."))
    if sum(is_document(each.path) for each in members) > MOST_DOCUMENTS:
        cause = _("The archive holds more than the limit of %(most)d files.")
        raise unreadable_file(filename, cause % {"most": MOST_DOCUMENTS})
    if sum(each.size for each in members) > MOST_UNPACKED_BYTES:
        cause = _("The file unpacks to more than the limit of %(most)d MB.")
        raise unreadable_file(filename, cause % {"most": MOST_UNPACKED_BYTES // MEGABYTE})
    signatures = (each for each in members if _SIGNATURE_FILE.fullmatch(each.path))
    if sum(each.size for each in signatures) > MOST_SIGNATURE_BYTES:
        cause = _("Its signatures come to more than the limit of %(most)d MB.")
        raise unreadable_file(filename, cause % {"most": MOST_SIGNATURE_BYTES // MEGABYTE})
