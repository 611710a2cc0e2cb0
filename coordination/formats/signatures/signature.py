"""What is known of one signature, in either format."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from cryptography.x509 import Certificate, Name, NameOID, ObjectIdentifier

from coordination.rules.text import gettext as _


class Finding(StrEnum):
    INTACT = "intact"
    BROKEN = "broken"
    OUT_OF_DATE = "out_of_date"
    UNREADABLE = "unreadable"

    @property
    def label(self) -> str:
        return {
            Finding.INTACT: _("Intact"),
            Finding.BROKEN: _("Broken: something has changed since it was signed"),
            Finding.OUT_OF_DATE: _("Made outside its certificate's period of validity"),
            Finding.UNREADABLE: _("Of a kind that cannot be checked here"),
        }[self]


@dataclass(frozen=True)
class Signature:
    finding: Finding
    signer: str = ""
    issuer: str = ""
    # As the signer's own computer gave it. Time stamps are not checked.
    signed_at: datetime | None = None
    # The paths of the documents that it covers, in a container.
    covers: frozenset[str] = frozenset()

    @classmethod
    def made_with(
        cls,
        certificate: Certificate,
        finding: Finding,
        signed_at: datetime | None = None,
        covers: frozenset[str] = frozenset(),
    ) -> "Signature":
        if finding is Finding.INTACT and signed_at and not is_current(certificate, signed_at):
            finding = Finding.OUT_OF_DATE
        return cls(
            finding, _name_of(certificate.subject), _name_of(certificate.issuer), signed_at, covers
        )

    @property
    def is_intact(self) -> bool:
        return self.finding is Finding.INTACT


def is_current(certificate: Certificate, moment: datetime) -> bool:
    return certificate.not_valid_before_utc <= moment <= certificate.not_valid_after_utc


def _name_of(name: Name) -> str:
    """Given name and surname first: an Estonian card's common name holds the personal code too."""

    def part(oid: ObjectIdentifier) -> str:
        return " ".join(str(each.value) for each in name.get_attributes_for_oid(oid))

    person = part(NameOID.SURNAME) and f"{part(NameOID.GIVEN_NAME)} {part(NameOID.SURNAME)}"
    text = person or part(NameOID.COMMON_NAME) or part(NameOID.ORGANIZATION_NAME)
    return "".join(filter(str.isprintable, text or name.rfc4514_string())).strip()[:200]
