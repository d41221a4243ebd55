"""The rules for latent failures (AC 25.1309-1B)."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, WARNING, Finding
from assessments.documents.core.protocols import Evidence, LatentEvent
from assessments.documents.core.rows import Row
from assessments.projects.profile import Profile
from assessments.projects.rules import CATASTROPHIC
from assessments.sheets.figures import exact, figure_beside
from assessments.systems.allocation import exceeds
from assessments.systems.columns import LATENT_LIMITS
from assessments.systems.verdict_table import Standing
from assessments.systems.verdicts import listed


def exposure_probability(event: LatentEvent, profile: Profile) -> float | None:
    """Rate times exposure. A check falls due during a flight and is done after it."""
    if event.rate_per_hour is None:
        return None
    flights = math.ceil(round(event.check_interval_hours / profile.flight_hours, 9))
    return event.rate_per_hour * flights * profile.flight_hours


@dataclass
class LatentFailure:
    event: LatentEvent
    profile: Profile
    standings: list[Standing] = field(default_factory=list)

    @property
    def probability(self) -> float | None:
        return exposure_probability(self.event, self.profile)

    @property
    def significant(self) -> bool:
        """It stays hidden beyond a flight, and contributes to a hazardous or catastrophic condition."""
        classes = {one.judgement.objective.classification for one in self.standings}
        return self.event.check_interval_hours > self.profile.flight_hours and bool(
            classes & {CATASTROPHIC, "hazardous"}
        )

    @property
    def checked(self) -> bool:
        return self.event.check_interval_hours < self.profile.life_hours

    @property
    def needs_task(self) -> bool:
        return self.significant and self.checked

    def at_check(self, *, shorter: bool) -> "LatentFailure | None":
        """As one of its two checks sees it. Most failures have no shorter one."""
        if not shorter:
            return self
        hours = self.event.shorter_check_hours
        return replace(self, event=replace(self.event, check_interval_hours=hours)) if hours else None

    def checks_without(self, tasks: Sequence[Row]) -> dict[bool, float]:
        """The intervals that need a task and have none of these, by whether each is the shorter check."""
        provided = {task["shorter_check"] for task in tasks if self.event.key in task["finds"]}
        checks = {shorter: self.at_check(shorter=shorter) for shorter in (False, True) if shorter not in provided}
        return {shorter: one.event.check_interval_hours for shorter, one in checks.items() if one and one.needs_task}


def latent_failures(case: Case, standings: Iterable[Standing]) -> dict[str, LatentFailure]:
    failures: dict[str, LatentFailure] = {}
    for one in standings:
        for event in one.judgement.evidence.latent_events:
            failures.setdefault(event.key, LatentFailure(event, case.profile)).standings.append(one)
    return failures


def latent_limits(case: Case, document: str) -> list[float]:
    """The document's own, in the order of `LATENT_LIMITS`. Emptying a limit does not lift it."""
    details = case.row(document)
    given = [details[column.name] if details else None for column in LATENT_LIMITS]
    return [column.default if limit is None else limit for column, limit in zip(LATENT_LIMITS, given, strict=True)]


def latent_findings(case: Case, document: str, standings: list[Standing]) -> Iterator[Finding]:
    single, residual, latency = latent_limits(case, document)
    # The rules are written for large aeroplanes; under another basis they are advice.
    severity = ERROR if case.profile.rule_set == "part-25" else WARNING
    for key, failure in latent_failures(case, standings).items():
        if failure.significant and failure.probability is not None and exceeds(failure.probability, single):
            message = f"Its rate times its exposure is {figure_beside(failure.probability, single)}, "
            message += f"above the limit of {exact(single)} for a latent failure."
            yield Finding("latent_exposure", severity, key, message, "Check it more often, or monitor it.")
    for one in filter(has_pairs_to_check, standings):
        yield from _pair_findings(case.profile, one, residual, latency, severity)


class Pair(NamedTuple):
    """A single latent failure and one more that together are catastrophic: CSL+1."""

    latent: str
    # Rate times exposure.
    probability: float
    evident: str
    per_flight_hour: float


def pairs_of(profile: Profile, evidence: Evidence) -> tuple[list[Pair], bool]:
    """With whether they are all known. The copies of an event share its key, and each counts."""
    events = {event.key: event for event in evidence.latent_events}
    hidden = {key: event for key, event in events.items() if event.check_interval_hours > profile.flight_hours}
    # A failure that is checked before every flight counts as evident.
    rates = {key: event.rate_per_hour for key, event in events.items()} | dict(evidence.evident_per_flight_hour)
    pairs, known = [], evidence.latent_pairs is not None or not hidden
    for pair in evidence.latent_pairs or ():
        evident, latent = sorted(pair, key=hidden.__contains__)
        if latent not in hidden or evident in hidden:
            continue
        rate, probability = rates.get(evident), exposure_probability(hidden[latent], profile)
        if rate is None or probability is None:
            known = False
        else:
            pairs.append(Pair(latent, probability, evident, rate))
    return pairs, known


def has_pairs_to_check(one: Standing) -> bool:
    return one.judgement.objective.classification == CATASTROPHIC and one.judgement.per_flight is not None


def _pair_findings(
    profile: Profile, one: Standing, residual: float, latency: float, severity: str
) -> Iterator[Finding]:
    pairs, known = pairs_of(profile, one.judgement.evidence)
    evident_partners: dict[str, list[tuple[str, float]]] = defaultdict(list)
    latent_partners: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for pair in pairs:
        evident_partners[pair.latent].append((pair.evident, pair.per_flight_hour))
        latent_partners[pair.evident].append((pair.latent, pair.probability))
    if not known:
        message = (
            f"The model does not list all pairs of failures, so two latent-failure rules are unchecked for {one.key}."
        )
        yield Finding("latent_unchecked", WARNING, one.row.key if one.row else "", message, "Check them by hand.")
    for key, partners in evident_partners.items():
        if exceeds(total := math.fsum(value for _, value in partners), residual):
            message = (
                f"With it failed unnoticed, one more failure ({listed(list(dict(partners)))}) causes {one.key} at "
            )
            message += f"{figure_beside(total, residual)} per flight hour, above {exact(residual)}."
            yield Finding("residual_risk", severity, key, message, "Add redundancy, or make this failure evident.")
    for key, partners in latent_partners.items():
        if exceeds(total := math.fsum(value for _, value in partners), latency):
            message = (
                f"The latent failures that cause {one.key} with it ({listed(list(dict(partners)))}) are present with "
            )
            message += f"probability {figure_beside(total, latency)}, above {exact(latency)}."
            yield Finding("latency", severity, key, message, "Check those failures more often.")
