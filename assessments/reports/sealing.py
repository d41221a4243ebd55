"""Seals PDFs and archives, by the organisation's certificate or else the installation's own."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import timedelta
from io import BytesIO
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, pkcs12
from django.conf import settings
from django.utils import timezone

from assessments.projects.errors import Refused
from assessments.reports.models import SealingKey
from assessments.reports.seals import fingerprint_of, scheme_of

LASTS = timedelta(days=365 * 50)


@dataclass(frozen=True)
class Key:
    # In DER.
    certificate: bytes
    private: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey

    @property
    def fingerprint(self) -> str:
        return fingerprint_of(self.certificate)

    def sign(self, content: bytes) -> bytes:
        return self.private.sign(content, *scheme_of(self.private.public_key()))


def _password() -> bytes:
    return hashlib.sha256(b"sealing key " + settings.SECRET_KEY.encode()).hexdigest().encode()


def _organisations_key() -> Key | None:
    if not settings.SEAL_FILE:
        return None
    try:
        content = Path(settings.SEAL_FILE).read_bytes()
        private, certificate, _ = pkcs12.load_key_and_certificates(content, settings.SEAL_PASSWORD.encode() or None)
    except (OSError, ValueError) as fault:
        raise Refused(f"The certificate in WINGSPAR_SEAL_FILE cannot be opened: {fault}") from None
    if certificate is None or not isinstance(private, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise Refused("WINGSPAR_SEAL_FILE must hold a certificate with its RSA or elliptic-curve key.")
    return Key(certificate.public_bytes(Encoding.DER), private)


def sealing_key() -> Key:
    if key := _organisations_key():
        return key
    for stored in SealingKey.objects.order_by("id"):
        try:
            private = serialization.load_der_private_key(bytes(stored.private_key), _password())
        except ValueError:
            continue  # made under another SECRET_KEY
        assert isinstance(private, ec.EllipticCurvePrivateKey)
        return Key(bytes(stored.certificate), private)
    return _new_key()


def _new_key() -> Key:
    private, now = ec.generate_private_key(ec.SECP256R1()), timezone.now()
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, f"Wingspar installation {secrets.token_hex(4)}")])
    builder = x509.CertificateBuilder(
        name, name, private.public_key(), x509.random_serial_number(), now - timedelta(days=1), now + LASTS
    )
    signs_only = x509.KeyUsage(True, True, *[False] * 7)
    certificate = (
        builder.add_extension(signs_only, critical=True).sign(private, hashes.SHA256()).public_bytes(Encoding.DER)
    )
    encrypted = private.private_bytes(
        Encoding.DER, PrivateFormat.PKCS8, serialization.BestAvailableEncryption(_password())
    )
    SealingKey.objects.create(certificate=certificate, private_key=encrypted)
    return Key(certificate, private)


def own_fingerprints() -> set[str]:
    found = {fingerprint_of(bytes(one)) for one in SealingKey.objects.values_list("certificate", flat=True)}
    return found | {key.fingerprint} if (key := _organisations_key()) else found


def seal_pdf(pdf: bytes, key: Key) -> bytes:
    """A certifying signature that allows no change."""
    from pyhanko import keys
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    certificate = next(iter(keys.load_certs_from_pemder_data(key.certificate)))
    plain = key.private.private_bytes(Encoding.DER, PrivateFormat.PKCS8, serialization.NoEncryption())
    signer = signers.SimpleSigner(
        certificate, keys.load_private_key_from_pemder_data(plain, None), SimpleCertificateStore()
    )
    seal = signers.PdfSignatureMetadata("Seal", "sha256", certify=True, docmdp_permissions=fields.MDPPerm.NO_CHANGES)
    return signers.sign_pdf(IncrementalPdfFileWriter(BytesIO(pdf)), seal, signer).getvalue()
