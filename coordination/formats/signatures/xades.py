"""The XAdES signatures of a container, checked by signxml."""

import unicodedata
from base64 import b64decode
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any
from urllib.parse import unquote, unquote_plus

from cryptography import exceptions, x509
from lxml import etree
from signxml import DigestAlgorithm, InvalidSignature, SignatureConfiguration, XMLVerifier
from signxml.algorithms import digest_algorithm_implementations

from coordination.formats.signatures.signature import Finding, Signature

_XADES = "http://uri.etsi.org/01903/v1.3.2#"
_NAMES = {"ds": "http://www.w3.org/2000/09/xmldsig#", "xades": _XADES}


class _Verifier(XMLVerifier):
    """For one of the signatures in a file, over documents that are only bytes."""

    def __init__(self, place: int, documents: Mapping[str, bytes]) -> None:
        super().__init__()
        self.place, self.documents = place, documents

    def _get_signature(self, root: Any) -> Any:
        return _signature_elements(root)[self.place]

    def _fromstring(self, xml_string: Any, **kwargs: Any) -> Any:
        # signxml would parse each document too, and refuse one that has a DOCTYPE.
        if any(xml_string is each for each in self.documents.values()):
            return None
        return super()._fromstring(xml_string, **kwargs)


def signatures_in(xml: bytes, documents: Mapping[str, bytes]) -> Iterator[Signature]:
    try:
        root = etree.fromstring(xml, etree.XMLParser(resolve_entities=False, no_network=True))
        elements = _signature_elements(root)
    except etree.XMLSyntaxError:
        elements = []
    if not elements:
        yield Signature(Finding.UNREADABLE)
    for place, element in enumerate(elements):
        try:
            yield _checked(xml, element, _Verifier(place, documents))
        except Exception:  # Malformed signatures and certificates raise nearly anything.
            yield Signature(Finding.UNREADABLE)


def _signature_elements(root: Any) -> list[Any]:
    return root.xpath("/ds:Signature | /*/ds:Signature", namespaces=_NAMES)


def _checked(xml: bytes, element: Any, verifier: _Verifier) -> Signature:
    given = element.iterfind("ds:KeyInfo/ds:X509Data/ds:X509Certificate", _NAMES)
    certificates = [x509.load_der_x509_certificate(b64decode(each.text)) for each in given]
    certificate = next((c for c in certificates if _is_named(c, element)), certificates[0])
    uris = element.xpath("ds:SignedInfo/ds:Reference/@URI", namespaces=_NAMES)
    paths = {uri: _path_for(uri, verifier.documents) for uri in uris if not uri.startswith("#")}
    if None in paths.values():
        return Signature.made_with(certificate, Finding.BROKEN)
    # Besides its documents it signs its properties, and at most a few other parts of itself.
    if len(uris) > len(set(paths.values())) + 4:
        return Signature.made_with(certificate, Finding.UNREADABLE)
    try:
        results: Any = verifier.verify(
            xml,
            x509_cert=certificate,
            validate_schema=False,
            uri_resolver=lambda uri: verifier.documents[paths[uri] or ""],
            # The certificate's period is compared below, with the time of signing.
            expect_config=SignatureConfiguration(
                expect_references=True, verification_time=certificate.not_valid_before_utc
            ),
        )
    except (InvalidSignature, exceptions.InvalidSignature):
        return Signature.made_with(certificate, Finding.BROKEN)
    # Only what was itself signed is believed: otherwise the certificate could be swapped.
    parts = (each.signed_xml for each in results if each.signed_xml is not None)
    [properties] = (each for each in parts if each.tag == f"{{{_XADES}}}SignedProperties")
    if not _is_named(certificate, properties):
        return Signature.made_with(certificate, Finding.BROKEN)
    covers = frozenset(filter(None, paths.values()))
    return Signature.made_with(certificate, Finding.INTACT, _signing_time(properties), covers)


def _path_for(uri: str, documents: Mapping[str, bytes]) -> str | None:
    """Signing programs differ on whether `+` is a space, and on how accents are composed."""
    composed = {unicodedata.normalize("NFC", path): path for path in documents}
    for spelling in (unquote(uri), unquote_plus(uri), uri):
        if spelling in documents:
            return spelling
        if path := composed.get(unicodedata.normalize("NFC", spelling)):
            return path
    return None


def _is_named(certificate: x509.Certificate, within: Any) -> bool:
    """Whether the signature's properties give this one as the signing certificate."""
    path = ".//xades:SignedSignatureProperties/*/xades:Cert[1]/xades:CertDigest"
    for digest in within.xpath(path, namespaces=_NAMES)[:1]:
        method = DigestAlgorithm(digest.find("ds:DigestMethod", _NAMES).get("Algorithm"))
        stated = b64decode(digest.findtext("ds:DigestValue", "", _NAMES))
        return certificate.fingerprint(digest_algorithm_implementations[method]()) == stated
    return False


def _signing_time(properties: Any) -> datetime | None:
    if not (text := properties.findtext(".//xades:SigningTime", "", _NAMES).strip()):
        return None
    moment = datetime.fromisoformat(text)
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).astimezone(UTC)
