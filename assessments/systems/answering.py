"""A case in which each gate and event is also made of what answers its budget, so that the models' checks see that."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from assessments.documents.cases.snapshots import Tracing
from assessments.documents.core.case import Case
from assessments.documents.core.lineage import Latency, Lineage
from assessments.documents.core.protocols import BudgetAnswer, Evidence, EvidenceSource, total_lineage
from assessments.documents.core.rows import Row
from assessments.systems.answer_index import Answers
from assessments.systems.evidence import examine
from assessments.systems.exposures import exposure_of


class AnsweringCase(Tracing):
    def __init__(self, case: Case, answers: Answers) -> None:
        super().__init__(case)
        self._answers, self._open = answers, set[str]()

    def answers_to(self, key: str) -> Sequence[Lineage]:
        # An answer may rest on the very event that it answers.
        if key not in self._answers or key in self._open:
            return ()
        self._open.add(key)
        try:
            return self.remember(("answers to", key), lambda: list(self._lineages(key)))
        finally:
            self._open.remove(key)

    def _lineages(self, key: str) -> Iterator[Lineage]:
        for row in filter(None, map(self.row, self._answers[key])):
            if isinstance(row.type, BudgetAnswer):
                yield total_lineage(self, row.type.sources(row))
            elif row["evidence"] and (made := self.seen_from(key, row["evidence"][0])):
                yield made

    def seen_from(self, part: str, key: str) -> Lineage | None:
        """Of a model that answers this gate or event. None if it is in doubt, or is no second opinion."""
        if (model := self.row(key)) is None or not isinstance(model.type, EvidenceSource):
            return None
        if examine(self._case, key).evidence.doubts or part in self.beneath([model]):
            return None
        made = model.type.result_lineage(self, model)
        return made and self._from_outside(model, made, model.type.evidence(self, model), part)

    def _from_outside(self, model: Row, made: Lineage, evidence: Evidence, part: str) -> Lineage:
        """What causes the model's top event alone stays hidden as long in the tree above."""
        alone = set(evidence.single_failures)
        latent = [one for one in evidence.latent_events if one.key in alone]
        evident = [total_lineage(self, [key]) for key in sorted(alone - {one.key for one in latent})]
        undetected = max(filter(None, (made.undetected, *(one.undetected for one in evident))), default=None)
        # A rate holds no latency. A probability does, unless the model mends its top event after each flight.
        hidden = latent if evidence.evident_top or exposure_of(self, self.row(part)) else []
        latencies = (
            *made.latencies,
            *(one for event in hidden for one in self._stays(event.key, event.check_interval_hours)),
        )
        uneven = len(hidden) < len(evidence.latent_events) and self.profile.basis == "average_flight"
        return replace(
            made.within_model(model.key),
            per_flight=tuple(key for one in evident for key in one.per_flight),
            latencies=latencies,
            undetected=undetected,
            averaged=(model.key,) * uneven,
            redundant=not alone,
        )

    def _stays(self, key: str, hours: float) -> Sequence[Latency]:
        """An event says itself which share of it is covered."""
        return [one._replace(item="") for one in total_lineage(self, [key]).latencies] or [Latency(key, hours)]
