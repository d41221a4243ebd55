"""A trade study: the project beside what it would be with each of several proposals."""

from collections.abc import Sequence
from dataclasses import dataclass

from assessments.documents.cases.live import LiveCase
from assessments.projects.models import Project
from assessments.projects.profile import Profile
from assessments.proposals.comparison import Comparison, compare, is_changed, is_waiting, standings_of
from assessments.proposals.models import Proposal
from assessments.systems.verdict_table import Standing


@dataclass(frozen=True)
class Option:
    name: str
    address: str
    standings: dict[str, Standing]
    calculating: bool
    profile: Profile
    # Why its figures are not those of a merge.
    caveat: str = ""


def _option(comparison: Comparison) -> Option:
    standings = {one.key: one.after for one in comparison.objectives if one.after}
    proposal = comparison.proposal
    address, profile = proposal.get_absolute_url(), comparison.after.profile
    return Option(proposal.name, address, standings, comparison.calculating, profile, comparison.caveat)


class Trade:
    def __init__(self, project: Project, proposals: Sequence[Proposal]) -> None:
        self.case = case = LiveCase(project)
        standings = standings_of(case)
        options = [_option(compare(one)) for one in proposals]
        is_open = is_waiting(case, standings.values()) or not case.is_current
        self.options = [Option("The project", project.get_absolute_url(), standings, is_open, case.profile), *options]
        # Any side's standing for each key.
        every = {key: one for option in reversed(self.options) for key, one in option.standings.items()}
        keys = dict.fromkeys(key for option in self.options for key in option.standings)
        self.differing = [every[key] for key in keys if self._differs(key)]
        self.same = [every[key] for key in keys if not self._differs(key)]

    def _differs(self, key: str) -> bool:
        first, *others = (option.standings.get(key) for option in self.options)
        return any(is_changed(first, one) for one in others)

    @property
    def calculating(self) -> bool:
        return any(one.calculating for one in self.options)
