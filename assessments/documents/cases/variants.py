"""A case in which a `Variant` holds. All that reads a model works in it unchanged."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from assessments.documents.cases.altered import AlteredCase
from assessments.documents.core.canonical import JSON, digest
from assessments.documents.core.case import Calculation, Case, Name
from assessments.documents.core.kinds import Method
from assessments.documents.core.lineage import Lineage
from assessments.documents.core.protocols import EvidenceSource
from assessments.documents.core.variants import Variant, Window

T = TypeVar("T")


def case_for(case: Case, variant: Variant) -> Case:
    return case.remember(("variant", variant), lambda: _VariantCase(case, variant)) if variant else case


class _VariantCase(AlteredCase):
    """What it keeps or observes, the case beneath does under another name."""

    def __init__(self, base: Case, variant: Variant) -> None:
        changes = {variant.document: dict(variant.details)} if variant.details else {}
        super().__init__(base, changes, base.profile.on_mission(variant.mission))
        self.variant = variant

    def window(self, document: str) -> Window | None:
        return self.variant.window if document == self.variant.document else None

    def answers_to(self, key: str) -> Sequence[Lineage]:
        return self.base.answers_to(key)

    def calculation(self, document: str) -> Calculation:
        def kept() -> Calculation:
            return self.base.variant_calculation(
                f"{document} ({self.variant})", document, lambda case: _calculate(case, self.variant, document)
            )

        return self.remember(("kept calculation", document), kept)

    def recall(self, name: Name, make: Callable[[Case], T], meanwhile: T | None = None) -> T:
        own = (name[0], digest([name[1], str(self.variant)])[:32])
        return self.base.recall(own, lambda reader: make(case_for(reader, self.variant)), meanwhile)

    def observe(self, name: str, make: Callable[[Case], JSON], *, outdates: bool = False) -> JSON:
        return self.base.observe(
            f"{name} ({self.variant})", lambda reader: make(case_for(reader, self.variant)), outdates=outdates
        )


def _calculate(case: Case, variant: Variant, document: str) -> Calculation:
    return Case.calculation(case_for(case, variant), document)


def mission_variants(case: Case, document: str) -> list[Variant]:
    """Every model is calculated for every mission, since any may lie beneath a verdict."""
    is_model = isinstance(case.heading(document).kind.details, EvidenceSource)
    return [Variant(one.name) for one in case.profile.missions if is_model]


def missing_variants(case: Case, document: str) -> Iterator[tuple[str, Method, JSON]]:
    """What the verdicts of a document still wait for, each with the key of its model."""
    types = (one for one in case.heading(document).kind.record_types if one.verdict_column)
    asked = (variant for one in types for row in case.rows(document, one) for variant in one.variants(case, row))
    for variant in dict.fromkeys(asked):
        varied = case_for(case, variant)
        beneath = varied.beneath(filter(None, [varied.row(variant.document)])).values()
        for key in (row.key for row in beneath if isinstance(row.type, EvidenceSource)):
            if (method := case.method(key)) and (wanted := varied.calculation(key)).missing:
                yield key, method, wanted.input
