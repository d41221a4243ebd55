from assessments.documents.calculation.calculations import calculate_now
from assessments.documents.cases.live import LiveCase
from assessments.documents.models import Document
from assessments.proposals.comparison import Comparison
from assessments.proposals.opening import open_proposal
from tests.systems.building import SafetyCase, fixed


def in_copy(proposal, document):
    return Document.objects.with_register().get(project=proposal.copy, key=getattr(document, "key", document))


def compared(proposal):
    """With all its results."""
    first = Comparison(proposal)
    calculate_now(first.before.project)
    calculate_now(first.after.project)
    return Comparison(proposal)


def figures(comparison):
    [one] = comparison.objectives
    return [(side.judgement.verdict, side.judgement.per_flight) for side in (one.before, one.after)]


def cell(project, key, column):
    found = LiveCase(project).row(key)
    return found and found[column]


class Proposed(SafetyCase):
    """AND(E-001, E-002) at 1e-5 each, against 5e-9 per flight. `own` is the tree in a proposal."""

    def __init__(self, new_document, shape=None):
        super().__init__(new_document, shape or ("and", fixed(1e-5), fixed(1e-5)))
        self.proposal = open_proposal(self.project, "An idea", by=self.owner)
        self.copy, self.own = self.proposal.copy, in_copy(self.proposal, self.tree)
