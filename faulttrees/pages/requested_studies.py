"""A study that someone asks for. The worker answers it, and no document changes."""

from dataclasses import replace

from assessments.documents.calculation.calculations import Status, given_status, live_status
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Calculation
from assessments.documents.models import Document
from faulttrees.analysis.methods import QUESTION_METHOD
from faulttrees.pages.forms import TreeForm
from faulttrees.pages.studies import Answer, Asked, Study


class _Pending(Exception):
    def __init__(self, status: Status) -> None:
        self.status = status


class _Requested(Asked):
    def wait_for(self, document: str, wanted: Calculation) -> None:
        """Not for one that has failed: the answer then says what is unchecked."""
        assert isinstance(self.case, LiveCase)
        stored, own = self.case.documents[document], wanted.input_hash == self.case.calculation(document).input_hash
        assert stored.kind.method is not None
        status = live_status(self.case, stored) if own else given_status(stored, stored.kind.method, wanted.input)
        if status.pending:
            # Without its job, which is not a study's to cancel.
            raise _Pending(replace(status, job=None))


def answer_on_request(study: Study, case: LiveCase, document: Document, form: TreeForm) -> Answer:
    """Until there is a result, it holds only the status, as `job`."""
    asked = _Requested(case, document.key, form)
    try:
        status = given_status(document, QUESTION_METHOD, study.ask(asked))
    except _Pending as pending:
        return {"job": pending.status}
    return {"job": status} if status.output is None else study.answer_with_doubts(asked, status.output)
