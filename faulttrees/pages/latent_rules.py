"""How far the latent-failure rules of the assessments above some events let their interval or their rate go."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from assessments.documents.cases.altered import AlteredCase
from assessments.documents.core.case import Calculation, Case
from assessments.documents.core.findings import ERROR, Finding
from assessments.documents.core.protocols import Evidence, LatentEvent
from assessments.systems.latent import latent_findings
from assessments.systems.pssa.records import pssa_standings
from assessments.systems.ssa.records import ssa_standings
from assessments.systems.verdict_table import Standing
from faulttrees.analysis import names
from faulttrees.analysis.exposure import duration
from faulttrees.analysis.translation import tree_model
from faulttrees.engine import laws
from faulttrees.engine.curves import curve_of
from faulttrees.engine.model import Event, Mission

STANDINGS = {"ssa": ssa_standings, "pssa": pssa_standings}
RULES = {
    "latent_exposure": "the limit on one latent failure",
    "residual_risk": "the limit on the risk that remains with a latent failure",
    "latency": "the limit on the latent partners of an evident failure",
}
HIGHEST_RATE = 1e3


@dataclass(frozen=True)
class Cap:
    # None where the rules set no limit.
    most: float | None = None
    # Which rule sets it, as a sentence.
    reason: str = ""
    cautions: tuple[str, ...] = ()


class LatentRules:
    """Puts other figures into the evidence, and asks the assessments' own checks."""

    def __init__(self, case: Case, document: str, events: list[str]) -> None:
        self._given, self._document, self._flight_hours = case, document, case.profile.flight_hours
        model = tree_model(case, document)
        fellows = [name for group in model.groups if set(events) & set(group.members) for name in group.members]
        self._laws = {names.record_key(n): law for n in (*events, *fellows) if (law := model.event[n].law)}
        self._rows = [row for key in self._laws if (row := case.row(key))]
        reached = {document} | _documents_above(case, [*self._laws, *(row.document for row in self._rows)])
        self._above = [one for one in case.headings() if one.key in reached]
        self._case = case

    def take_as_latent(self) -> None:
        """A result names the partners only of those failures that stay hidden beyond a flight."""
        evident = [row.key for row in self._rows if (row["check_interval"] or math.inf) <= self._flight_hours]
        if evident:
            self._case = AlteredCase(self._given, {key: {"check_interval": None} for key in evident})

    def awaited(self) -> Iterator[tuple[str, Calculation]]:
        """The calculations that the rules need and that have no result, each with its document."""
        for document in self._above if any(one.kind_name in STANDINGS for one in self._above) else ():
            if document.kind.method and (wanted := self._case.calculation(document.key)).missing:
                yield document.key, wanted

    @cached_property
    def _standings(self) -> dict[str, list[Standing]]:
        """Of each assessment, those whose evidence holds one of the events."""
        return {
            document.key: [one for one in standings_of(self._case, document.key) if self._holds(one.judgement.evidence)]
            for document in self._above
            if (standings_of := STANDINGS.get(document.kind_name))
        }

    def _holds(self, evidence: Evidence) -> bool:
        keys = (*evidence.actuals, *evidence.evident_per_flight_hour, *(one.key for one in evidence.latent_events))
        return not self._laws.keys().isdisjoint(keys)

    def _holding(self) -> Iterator[Standing]:
        return (one for standings in self._standings.values() for one in standings)

    def doubts(self) -> list[str]:
        """Where the rules could not be applied in full."""
        unknown = (one.key for one in self._holding() if one.judgement.per_flight is None)
        unchecked = (f.message for _, f in self._findings(lambda same: same) if f.code == "latent_unchecked")
        return [*(f"{key} has no result, so its latent-failure rules are unchecked." for key in unknown), *unchecked]

    def remarks(self) -> list[str]:
        models = {one.judgement.model.key for one in self._holding() if one.judgement.model}
        others = ", ".join(sorted(models - {self._document}))
        return [f"These events also count in {others}. Ask there too: only this tree's objective is tried."] * bool(
            others
        )

    def _findings(self, changed: Callable[[Evidence], Evidence]) -> Iterator[tuple[str, Finding]]:
        for document, standings in self._standings.items():
            tried = [
                replace(one, judgement=replace(one.judgement, model=replace(model, evidence=changed(model.evidence))))
                for one in standings
                if (model := one.judgement.model)
            ]
            yield from ((document, finding) for finding in latent_findings(self._case, document, tried))

    def _without(self, evidence: Evidence) -> Evidence:
        pairs = evidence.latent_pairs
        return replace(
            evidence,
            latent_events=tuple(one for one in evidence.latent_events if one.key not in self._laws),
            latent_pairs=pairs and tuple(pair for pair in pairs if self._laws.keys().isdisjoint(pair)),
        )

    def _breach(self, field: str) -> Callable[..., str]:
        """For a value, the first rule that it breaks. What is broken without these events is not theirs."""
        anyway = set(self._findings(self._without))

        def breach(value: float, where: str = "") -> str:
            tried = {key: law.changed(**{_field(law, field): value}) for key, law in self._laws.items()}
            for document, finding in self._findings(lambda evidence: self._with(evidence, tried)):
                if finding.code in RULES and (document, finding) not in anyway:
                    advice = "" if finding.severity == ERROR else ", which is advice under this project's rules"
                    rule = f"{RULES[finding.code]} in {document}{advice}"
                    return f"{rule}. {where}{finding.record} would get this finding: {finding.message}"
            return ""

        return breach

    def _with(self, evidence: Evidence, tried: Mapping[str, laws.Law]) -> Evidence:
        latent = (self._latent(one, tried[one.key]) if one.key in tried else one for one in evidence.latent_events)
        evident = {
            key: self._full(tried[key]) / self._flight_hours if key in tried else value
            for key, value in evidence.evident_per_flight_hour.items()
        }
        return replace(evidence, latent_events=tuple(latent), evident_per_flight_hour=evident)

    def _full(self, law: laws.Law) -> float:
        return curve_of(Event("", law), Mission(self._flight_hours, self._given.profile.life_hours)).full

    def _latent(self, now: LatentEvent, law: laws.Law) -> LatentEvent:
        life = self._given.profile.life_hours
        match law:
            case laws.Latent(rate, hours, _, powered):
                return LatentEvent(now.key, rate * powered / self._flight_hours if powered else rate, hours or life)
            case laws.Monitored(rate, coverage, covered, uncovered):
                if (covered or 0) <= self._flight_hours:
                    return LatentEvent(now.key, rate * (1 - coverage), uncovered or life)
                return LatentEvent(now.key, rate, max(covered or 0, uncovered or life))
        hours = getattr(law, "check_hours", None) or now.check_interval_hours
        return LatentEvent(now.key, -math.log1p(-min(self._full(law), 1 - 1e-16)) / hours, hours)

    def longest_interval(self) -> Cap:
        """Each rule's figure rises with the interval, from the two flights at which a failure becomes latent."""
        profile, breach = self._given.profile, self._breach("check_hours")
        met, missed = 1, math.ceil(profile.life_hours / profile.flight_hours)
        # Checked before every flight they are evident, and the rules for another's latency then count them.
        evident = breach(profile.flight_hours)
        cautions = (f"A check before every flight makes them evident, and breaks {evident}",) if evident else ()
        if not breach(missed * profile.flight_hours):
            return Cap(cautions=cautions)
        while missed - met > 1:
            middle = (met + missed) // 2
            met, missed = (met, middle) if breach(middle * profile.flight_hours) else (middle, missed)
        beyond = missed * profile.flight_hours
        return Cap(met * profile.flight_hours, breach(beyond, f"One flight later, at {duration(beyond)}, "), cautions)

    def highest_rate(self) -> Cap:
        breach = self._breach("rate_per_hour")
        met, missed = 1e-30, HIGHEST_RATE
        if not breach(missed):
            return Cap()
        if reason := breach(met):
            return Cap(0.0, reason)
        while missed > met * (1 + 1e-10):
            middle = math.sqrt(met * missed)
            met, missed = (met, middle) if breach(middle) else (middle, missed)
        return Cap(met, breach(missed * 1.001, "Just above that rate, "))


def _field(law: laws.Law, field: str) -> str:
    return "uncovered_hours" if field == "check_hours" and isinstance(law, laws.Monitored) else field


def _documents_above(case: Case, keys: list[str]) -> set[str]:
    reached: set[str] = set()
    while level := {row.document for rows in case.dependents(keys).values() for row in rows} - reached:
        reached |= level
        keys = [row.key for document in sorted(level) for row in case.all_rows(document)]
    return reached
