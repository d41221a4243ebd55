"""The organisation's certificate over the years: its chain, its renewal and its end."""

from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, pkcs12
from pyhanko import keys
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from assessments.documents.calculation import jobs
from assessments.documents.models import Job
from assessments.reports import sealing
from assessments.reports.models import SealingKey
from assessments.signoff.models import Report
from assessments.signoff.verifying import inspect
from tests.signing import release, released_pdf


def issue(name, by=None, *, authority=False, days=(-10, 365)):
    private, subject = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string(f"CN={name}")
    signer, issuer = (by[0], by[1].subject) if by else (private, subject)
    first, last = (datetime.now(UTC) + timedelta(days=one) for one in days)
    builder = x509.CertificateBuilder(issuer, subject, private.public_key(), x509.random_serial_number(), first, last)
    usage = x509.KeyUsage(True, True, False, False, False, authority, authority, False, False)
    builder = builder.add_extension(x509.BasicConstraints(authority, None), True).add_extension(usage, True)
    return private, builder.sign(signer, hashes.SHA256())


@pytest.fixture
def install(settings, tmp_path):
    def write(pair, *chain):
        settings.SEAL_FILE = str(tmp_path / "seal.p12")
        (tmp_path / "seal.p12").write_bytes(pkcs12.serialize_key_and_certificates(None, *pair, chain, NoEncryption()))
        return pair[1].fingerprint(hashes.SHA256()).hex()

    return write


def test_a_reader_who_trusts_the_root_trusts_the_pades_seal(fha, install):
    root = issue("Root", authority=True)
    middle = issue("Middle", root, authority=True)
    install(issue("Seal", middle), middle[1])
    [signature] = PdfFileReader(BytesIO(released_pdf(release(fha)))).embedded_signatures
    context = ValidationContext(trust_roots=list(keys.load_certs_from_pemder_data(root[1].public_bytes(Encoding.DER))))
    assert validate_pdf_signature(signature, context).bottom_line
    assert signature.sig_object["/SubFilter"] == "/ETSI.CAdES.detached"


def test_what_was_sealed_stays_trusted_after_a_renewal(fha, install, client, team, settings):
    earlier = install(issue("First"))
    pdf = released_pdf(release(fha))
    install(issue("Second"))
    assert inspect("a.pdf", pdf).origin(sealing.own_fingerprints()) is True
    client.force_login(team.reader)
    assert earlier in client.get("/p/brakes/reviews/verify/").text
    SealingKey.objects.all().delete()
    assert inspect("a.pdf", pdf).origin(sealing.own_fingerprints()) is False
    settings.EARLIER_SEALS = [earlier.upper()]
    assert inspect("a.pdf", pdf).origin(sealing.own_fingerprints()) is True


@pytest.mark.parametrize(("days", "said"), [((-10, -1), "expired on"), ((1, 10), "is not valid before")])
def test_a_certificate_out_of_date_seals_nothing_until_it_is_renewed(fha, install, client, team, days, said):
    install(issue("Old", days=days))
    release(fha)
    jobs.run_queued(Job.objects.all())
    client.force_login(team.reader)
    assert not Report.objects.exists()
    for page in ("d/FHA-1/reports/1.pdf", "reviews/verify/"):
        assert said in client.get(f"/p/brakes/{page}").text
    renewed = install(issue("New"))
    client.post("/p/brakes/d/FHA-1/reports/1.pdf")
    jobs.run_queued(Job.objects.all())
    assert inspect("a.pdf", bytes(Report.objects.get().pdf)).origin([renewed]) is True


@pytest.mark.parametrize(("days", "warns"), [(29, True), (31, False)])
def test_the_end_is_announced_thirty_days_ahead(db, install, days, warns):
    install(issue("Seal", days=(-1, days)))
    assert ("expires on" in sealing.certificate_caution()) == warns
