"""Signs as an ID card's program does, with invented certificates. It uses nothing of signxml's."""

import hashlib
import io
import zipfile
from base64 import b64encode
from datetime import UTC, datetime
from functools import cache
from urllib.parse import quote

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa, utils
from cryptography.hazmat.primitives.serialization import pkcs12
from lxml import etree

from coordination.formats.signatures.pades import Seal

SIGNER = "TEST SIGNATORY"
_SHA256 = '<ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>'


@cache
def card(kind="ecdsa", surname="SIGNATORY", last_year=2040):
    """A key and its certificate."""
    key = ec.generate_private_key(ec.SECP384R1())
    if kind == "rsa":
        key = rsa.generate_private_key(65537, 2048)
    name = x509.Name.from_rfc4514_string(
        f"CN={surname}\\,TEST\\,000,2.5.4.4={surname},2.5.4.42=TEST"
    )
    issuer = x509.Name.from_rfc4514_string("CN=Invented test authority")
    period = (datetime(year, 1, 1, tzinfo=UTC) for year in (2020, last_year))
    builder = x509.CertificateBuilder(issuer, name, key.public_key(), 1, *period)
    return key, builder.sign(key, hashes.SHA256())


def pkcs12_of(holder, password="secret"):
    encryption = serialization.BestAvailableEncryption(password.encode())
    return pkcs12.serialize_key_and_certificates(b"seal", *holder, None, encryption)


def signed_pdf(pdf, holder=None):
    return Seal(pkcs12_of(holder or card()), "secret").applied_to(pdf)


def files_in(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def container(documents, holder=None, *, encode=quote):
    """`documents` may be all the files of a container that is not signed yet."""
    signed = {n: c for n, c in documents.items() if n != "mimetype" and "META-INF" not in n}
    signature = {"META-INF/edoc-signatures-S1.xml": xades(signed, holder or card(), encode)}
    return zipped({"mimetype": b"application/vnd.etsi.asic-e+zip", **documents, **signature})


def der_of(certificate):
    return certificate.public_bytes(serialization.Encoding.DER)


def xades(documents, holder, encode=quote):
    key, certificate = holder
    is_rsa = isinstance(key, rsa.RSAPrivateKey)
    references = "".join(
        f'<ds:Reference URI="{encode(name)}">{_digest(content)}</ds:Reference>'
        for name, content in documents.items()
    )
    root = etree.fromstring(f"""<asic:XAdESSignatures xmlns:asic="http://uri.etsi.org/02918/v1.2.1#"
 xmlns:ds="http://www.w3.org/2000/09/xmldsig#" xmlns:xades="http://uri.etsi.org/01903/v1.3.2#">
<ds:Signature Id="S1"><ds:SignedInfo>
<ds:CanonicalizationMethod Algorithm="http://www.w3.org/2006/12/xml-c14n11"/>
<ds:SignatureMethod
 Algorithm="http://www.w3.org/2001/04/xmldsig-more#{"rsa" if is_rsa else "ecdsa"}-sha256"/>
{references}
<ds:Reference Type="http://uri.etsi.org/01903#SignedProperties" URI="#P1">{_digest(b"")}
</ds:Reference></ds:SignedInfo><ds:SignatureValue/>
<ds:KeyInfo><ds:X509Data><ds:X509Certificate>{b64encode(der_of(certificate)).decode()}
</ds:X509Certificate></ds:X509Data></ds:KeyInfo>
<ds:Object><xades:QualifyingProperties Target="#S1"><xades:SignedProperties Id="P1">
<xades:SignedSignatureProperties>
<xades:SigningTime>{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}</xades:SigningTime>
<xades:SigningCertificateV2><xades:Cert><xades:CertDigest>{_digest(der_of(certificate))}
</xades:CertDigest></xades:Cert></xades:SigningCertificateV2></xades:SignedSignatureProperties>
</xades:SignedProperties></xades:QualifyingProperties></ds:Object>
</ds:Signature></asic:XAdESSignatures>""")
    properties = etree.tostring(root.find(".//{*}SignedProperties"), method="c14n")
    stated = root.find(".//{*}Reference[@URI='#P1']/{*}DigestValue")
    stated.text = b64encode(hashlib.sha256(properties).digest())
    signed_info = etree.tostring(root.find(".//{*}SignedInfo"), method="c14n")
    if is_rsa:
        value = key.sign(signed_info, padding.PKCS1v15(), hashes.SHA256())
    else:
        pair = utils.decode_dss_signature(key.sign(signed_info, ec.ECDSA(hashes.SHA256())))
        value = b"".join(each.to_bytes(48) for each in pair)
    root.find(".//{*}SignatureValue").text = b64encode(value)
    return etree.tostring(root)


def _digest(content):
    value = b64encode(hashlib.sha256(content).digest()).decode()
    return f"{_SHA256}<ds:DigestValue>{value}</ds:DigestValue>"
