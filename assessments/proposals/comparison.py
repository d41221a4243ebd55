"""The project as it is, beside the project as it would be with a proposal merged."""

from dataclasses import dataclass

from django.utils.functional import cached_property

from assessments.documents.calculation.calculations import live_status
from assessments.documents.cases.differences import Difference
from assessments.documents.cases.live import LiveCase
from assessments.documents.models import Job
from assessments.proposals.conflicts import MergeConflict, open_conflicts, settled_conflicts
from assessments.proposals.differences import differences
from assessments.proposals.merging.contents import unpack
from assessments.proposals.merging.storing import touched_documents
from assessments.proposals.models import Merge, Proposal
from assessments.proposals.trial import try_merge
from assessments.systems.home.overview import recalled_standings
from assessments.systems.verdict_table import Standing


@dataclass(frozen=True)
class ComparedObjective:
    key: str
    # None where that side has no such objective.
    before: Standing | None
    after: Standing | None


def _standings(case: LiveCase) -> dict[str, Standing]:
    standings = recalled_standings(case).all
    for key in {one.judgement.model.key for one in standings if one.judgement.model and one.judgement.stale}:
        live_status(case, case.documents[key])  # queues it, if nothing has
    return {one.key: one for one in standings}


class Comparison:
    """For a proposal that is open or closed. Of one that is merged, `merged_differences` says what it changed."""

    def __init__(self, proposal: Proposal) -> None:
        self.trial = try_merge(proposal)
        self.sides, self.proposal = self.trial.sides, self.trial.sides.proposal
        self.before, self.after = LiveCase(self.proposal.project), LiveCase(self.trial.result)

    @property
    def is_of_the_merge(self) -> bool:
        """False while the changes cannot stand together. `after` is then the proposal without the project's."""
        return not self.trial.problems

    @cached_property
    def differences(self) -> list[Difference]:
        return list(differences(self.sides.of_project, self.sides.merged))

    @cached_property
    def documents(self) -> list[str]:
        """Those that the merge changes. The empty key stands for the profile and the project's columns."""
        return touched_documents(self.sides.of_project, self.sides.merged)

    @cached_property
    def conflicts(self) -> list[MergeConflict]:
        """Until one is settled, `after` has the proposal's side of it."""
        return open_conflicts(self.sides, self.trial.problems)

    @cached_property
    def settled(self) -> list[MergeConflict]:
        return settled_conflicts(self.sides)

    @cached_property
    def objectives(self) -> list[ComparedObjective]:
        """The worst afterwards first, and last those that would go."""
        before, after = _standings(self.before), _standings(self.after)
        return [ComparedObjective(key, before.get(key), after.get(key)) for key in after | before]

    @property
    def calculating(self) -> bool:
        """Ask after `objectives`. While it holds, some of them may lack their results."""
        both = (self.before.project, self.after.project)
        is_busy = Job.objects.filter(document__project__in=both, state__in=Job.OPEN).exists()
        return is_busy or not self.after.is_current or any(self._has_arrived(one) for one in self.objectives)

    def _has_arrived(self, objective: ComparedObjective) -> bool:
        """Whether a result that it lacks has come since it was read."""
        sides = ((self.before, objective.before), (self.after, objective.after))
        stale = ((case, one.judgement.model) for case, one in sides if one and one.judgement.stale)
        return any(model and case.output(case.calculation(model.key).input_hash) for case, model in stale)


def merged_differences(merge: Merge) -> list[Difference]:
    return list(differences(unpack(merge.before), unpack(merge.after)))
