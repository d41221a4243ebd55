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
WARNED_BEFORE = timedelta(days=30)


@dataclass(frozen=True)
class Key:
    # In DER.
    certificate: bytes
    private: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey
    # The certificates that lead from it to a root.
    chain: tuple[bytes, ...] = ()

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
        private, certificate, chain = pkcs12.load_key_and_certificates(content, settings.SEAL_PASSWORD.encode() or None)
    except (OSError, ValueError) as fault:
        raise Refused(f"The certificate in WINGSPAR_SEAL_FILE cannot be opened: {fault}") from None
    if certificate is None or not isinstance(private, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise Refused("WINGSPAR_SEAL_FILE must hold a certificate with its RSA or elliptic-curve key.")
    return Key(certificate.public_bytes(Encoding.DER), private, tuple(one.public_bytes(Encoding.DER) for one in chain))


def _remember(key: Key) -> None:
    """So that what it sealed is still trusted after its renewal. The private key stays in its file."""
    if not SealingKey.objects.filter(certificate=key.certificate).exists():
        SealingKey.objects.create(certificate=key.certificate, private_key=b"")


def _out_of_date(key: Key, within: timedelta = timedelta()) -> str:
    now = timezone.now()
    certificate = x509.load_der_x509_certificate(key.certificate)
    first, last = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if now < first:
        return f"The certificate in WINGSPAR_SEAL_FILE is not valid before {first:%Y-%m-%d %H:%M} UTC."
    if now + within > last:
        return f"The certificate in WINGSPAR_SEAL_FILE {'expired' if now > last else 'expires'} on {last:%Y-%m-%d}."
    return ""


def certificate_caution() -> str:
    """What the operator must know of the organisation's certificate, which is remembered on the way."""
    try:
        key = _organisations_key()
    except Refused as refusal:
        return str(refusal)
    if key:
        _remember(key)
    return _out_of_date(key, WARNED_BEFORE) if key else ""


def own_fingerprint() -> str:
    return (_organisations_key() or _installations_key()).fingerprint


def sealing_key() -> Key:
    if not (key := _organisations_key()):
        return _installations_key()
    _remember(key)
    if fault := _out_of_date(key):
        raise Refused(f"Nothing can be sealed. {fault} Ask whoever runs this server to renew it, then try again.")
    return key


def _installations_key() -> Key:
    for stored in SealingKey.objects.exclude(private_key=b"").order_by("id"):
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
    found.update(one.strip().lower().replace(":", "") for one in settings.EARLIER_SEALS)
    return found | {key.fingerprint} if (key := _organisations_key()) else found


def seal_pdf(pdf: bytes, key: Key) -> bytes:
    """A certifying PAdES signature that allows no change."""
    from pyhanko import keys
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    certificate, *chain = (next(iter(keys.load_certs_from_pemder_data(one))) for one in (key.certificate, *key.chain))
    plain = key.private.private_bytes(Encoding.DER, PrivateFormat.PKCS8, serialization.NoEncryption())
    private = keys.load_private_key_from_pemder_data(plain, None)
    signer = signers.SimpleSigner(certificate, private, SimpleCertificateStore.from_certs(chain))
    seal = signers.PdfSignatureMetadata(
        "Seal",
        "sha256",
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
        subfilter=fields.SigSeedSubFilter.PADES,
    )
    return signers.sign_pdf(IncrementalPdfFileWriter(BytesIO(pdf)), seal, signer).getvalue()
