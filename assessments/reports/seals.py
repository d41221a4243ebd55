"""Checks seals. It needs no database, and asks no other host."""

import hashlib
import logging
import warnings
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa

# pyHanko imports a key type that nothing here uses.
warnings.filterwarnings("ignore", "DSA is deprecated")


@dataclass(frozen=True)
class Seal:
    # Why the file is not as it was sealed; empty if it is.
    fault: str = ""
    fingerprint: str = ""


def fingerprint_of(certificate: bytes) -> str:
    return hashlib.sha256(certificate).hexdigest()


def scheme_of(key: object) -> tuple[Any, ...]:
    """Neither has a random part, so two exports of one project are the same bytes."""
    if isinstance(key, rsa.RSAPublicKey):
        return padding.PKCS1v15(), hashes.SHA256()
    return (ec.ECDSA(hashes.SHA256(), deterministic_signing=True),)


def seal_of_bytes(content: bytes, certificate: bytes, signature: bytes) -> Seal:
    try:
        key: Any = x509.load_der_x509_certificate(certificate).public_key()
        key.verify(signature, content, *scheme_of(key))
    except (InvalidSignature, UnsupportedAlgorithm, ValueError, TypeError, AttributeError):
        return Seal("Its manifest is not the one that was sealed.")
    return Seal(fingerprint=fingerprint_of(certificate))


def seal_of_pdf(pdf: bytes) -> Seal:
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
    from pyhanko_certvalidator import ValidationContext

    # It would log each fault of a damaged file with a traceback.
    for name in ("pyhanko", "pyhanko_certvalidator"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        signatures = PdfFileReader(BytesIO(pdf)).embedded_signatures
        if not signatures:
            return Seal("It has no seal. It is a draft, a printed copy, or not from Wingspar.")
        certificate = signatures[0].signer_cert
        # Whom to trust is decided by the fingerprint, not by a chain.
        context = ValidationContext(trust_roots=[certificate], allow_fetching=False)
        status = validate_pdf_signature(signatures[0], context, skip_diff=True)
        covered = signatures[0].evaluate_signature_coverage() == SignatureCoverageLevel.ENTIRE_FILE
    except Exception:  # a damaged PDF can fail anywhere in the parser
        return Seal("It is damaged: its seal cannot be read.")
    if not (status.intact and status.valid):
        return Seal("It has been altered since it was sealed.")
    if not covered:
        return Seal("Something has been added to it since it was sealed.")
    return Seal(fingerprint=fingerprint_of(certificate.dump()))
