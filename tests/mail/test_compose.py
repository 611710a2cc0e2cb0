from email import message_from_bytes, policy

import pytest

from coordination.mail.compose import compose
from coordination.services import files


def composed(office, to="b@ee.example", **options):
    return compose("digest", {"items": []}, office=office, to=to, **options).content


@pytest.mark.parametrize(
    ("enclosed", "content_type"),
    [
        (b"Subject:   kept   as it is\r\n\r\nText\r\n", "message/rfc822"),
        ("Subject: x\r\n\r\nTähtaeg\r\n".encode(), "application/octet-stream"),
        (b"Subject: x\n\nText\n", "application/octet-stream"),
    ],
)
def test_an_enclosed_message_is_never_base64_and_never_altered(office, enclosed, content_type):
    raw = composed(office, attachments=[files.store("reply.eml", enclosed)])
    [part] = message_from_bytes(raw, policy=policy.default).iter_attachments()

    assert (part.get_content_type(), part.get_filename()) == (content_type, "reply.eml")
    assert enclosed in (raw if content_type == "message/rfc822" else part.get_content())


def test_a_domain_beyond_ascii_is_written_as_servers_know_it(office):
    office.email = "desk@rīga.example"
    raw = composed(office, to="b@järel.example")
    assert b"<desk@xn--rga-uta.example>" in raw
    assert b"To: b@xn--jrel-loa.example" in raw
