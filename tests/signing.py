"""Takes documents through sign-off, as their signers would."""

from io import BytesIO

from pypdf import PdfReader

from assessments.documents.calculation.calculations import calculate_now
from assessments.signoff import signing
from assessments.signoff.printing import store_report
from assessments.signoff.submission import Submission
from tests.conftest import PASSWORD


def submit(document, choices=None, by=None, **more):
    by = by or document.owner
    results = document.project.results.count()
    (read := Submission(document, by, choices)).calculate()
    calculate_now(document.project)
    if document.project.results.count() != results:
        read = Submission(document, by, choices)
    seen = read.fingerprint
    return signing.submit(document, by=by, password=PASSWORD, seen_hash=seen, choices=choices, **more)


def sign(review, role, by=None, **more):
    by = by or getattr(review.revisions.first(), role)
    signing.sign(review, by=by, role=role, password=PASSWORD, seen_hash=review.manifest_hash, **more)


def release(document, choices=None):
    """Returns the document's released revision."""
    review = submit(document, choices)
    sign(review, "approver")
    sign(review, "authorizer")
    document.refresh_from_db()
    return review.revisions.get(document=document)


def released_pdf(revision):
    return store_report(revision.release)


def pages_of(pdf):
    return [page.extract_text() for page in PdfReader(BytesIO(pdf)).pages]
