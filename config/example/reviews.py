"""Releases the system's documents, and leaves the aircraft's SSA waiting for its approver."""

from assessments.documents.models import Document
from assessments.documents.services.comments import reply, start_thread
from assessments.signoff import signing
from assessments.signoff.models import Review, SigningRole
from assessments.signoff.submission import Submission
from config.example.author import Author


def _submit(author: Author, document: Document, note: str, *others: str) -> Review:
    choices = {author.keys[name]: True for name in others}
    seen = Submission(document, author.analyst, choices).fingerprint
    return signing.submit(document, by=author.analyst, password="", seen_hash=seen, choices=choices, note=note)


def release_system(author: Author) -> None:
    beside = ("@loss_diagram", "@loss_chain", "@dispatch", "@generated_tree")
    review = _submit(author, author.document("@ssa"), "First issue.", *beside)
    for role, signer in ((SigningRole.APPROVER, author.approver), (SigningRole.AUTHORIZER, author.authorizer)):
        signing.sign(review, by=signer, role=role, password="", seen_hash=review.manifest_hash)


def open_aircraft_review(author: Author) -> None:
    ssa = author.document("@aircraft_ssa")
    deceleration, _, hot_brake = author.rows(ssa, "assessment")
    _submit(author, ssa, "First issue, on the released assessment of the wheel brakes.")
    question = "Where does the 4e-3 for the reversers come from? I cannot approve it without a source."
    thread = start_thread(ssa, deceleration.key, question, by=author.approver, blocking=True)
    answer = "It is assumed, at four fifths of the budget. The whole budget of 5e-3 would meet the objective too."
    reply(thread, answer, by=author.analyst)
    remark = "The hot brake has little margin. Watch the temperature monitor's rate in service."
    start_thread(ssa, hot_brake.key, remark, by=author.authorizer)
