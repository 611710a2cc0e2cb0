"""Invented messages in the wrappers that Outlook and signing put around them."""

import struct
from base64 import encodebytes
from datetime import UTC, datetime

import compressed_rtf
import msgforge
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs7

from tests.conftest import NEIGHBOUR_EMAIL
from tests.letters import letter

FILE = ("Mõisaküla.csv", b"a;b\r\n")
_KEY = rsa.generate_private_key(65537, 2048)
_NAME = x509.Name.from_rfc4514_string("CN=Invented")
_CERTIFICATE = x509.CertificateBuilder(
    _NAME,
    _NAME,
    _KEY.public_key(),
    1,
    datetime(2020, 1, 1, tzinfo=UTC),
    datetime(2040, 1, 1, tzinfo=UTC),
).sign(_KEY, hashes.SHA256())


def msg(text):
    sent = datetime(2027, 2, 20, 8, tzinfo=UTC)
    message = msgforge.Message(subject="Vastus", text_body=text, sender=NEIGHBOUR_EMAIL, sent=sent)
    message.attach_bytes(*FILE)
    return message.as_bytes()


def forwarded_msg(text):
    return letter(text="", files=[("reply.msg", msg(text))])


def forwarded_in_base64(text):
    return _wrapped("message/rfc822", letter(text=text, files=[FILE]))


def winmail_dat(text):
    """Its text is RTF alone, and its file's name a property, as Outlook writes them."""

    def attribute(level, name, value):
        checksum = struct.pack("<H", sum(value) % 65536)
        return struct.pack("<BII", level, name, len(value)) + value + checksum

    def one_property(kind, tag, value):
        return struct.pack("<IHHII", 1, kind, tag, 1, len(value)) + value + bytes(-len(value) % 4)

    escaped = "".join(x if x.isascii() else f"\\'{x.encode('cp1257').hex()}" for x in text)
    rtf = compressed_rtf.compress(rf"{{\rtf1\ansi\ansicpg1257 {escaped}}}".encode())
    return b"\x78\x9f\x3e\x22\1\0" + b"".join(
        [
            attribute(1, 0x69003, one_property(0x102, 0x1009, rtf)),
            attribute(2, 0x69002, bytes(14)),
            attribute(2, 0x18010, b"MOISAK~1.CSV\0"),
            attribute(2, 0x6800F, FILE[1]),
            attribute(2, 0x69005, one_property(0x1F, 0x3707, f"{FILE[0]}\0".encode("utf-16-le"))),
        ]
    )


def winmail(text):
    return _wrapped("application/ms-tnef; name=winmail.dat", winmail_dat(text))


def signed(text):
    builder = pkcs7.PKCS7SignatureBuilder().set_data(letter(text=text, files=[FILE]))
    builder = builder.add_signer(_CERTIFICATE, _KEY, hashes.SHA256())
    content = builder.sign(serialization.Encoding.DER, [pkcs7.PKCS7Options.Binary])
    return _wrapped("application/pkcs7-mime; smime-type=signed-data; name=smime.p7m", content)


def encrypted(text):
    builder = pkcs7.PKCS7EnvelopeBuilder().set_data(letter(text=text)).add_recipient(_CERTIFICATE)
    content = builder.encrypt(serialization.Encoding.DER, [])
    return _wrapped("application/pkcs7-mime; smime-type=enveloped-data", content)


def _wrapped(content_type, content):
    head = f"From: a@else.example\nContent-Type: {content_type}\nContent-Transfer-Encoding: base64"
    return f"{head}\n\n".encode() + encodebytes(content)
