"""The FMEA's record types."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.lineage import Lineage
from assessments.documents.core.phase_rates import ByPhase
from assessments.documents.core.protocols import ConditionCause, RateSource
from assessments.documents.core.rows import RecordType, Row, Shown, filled
from assessments.projects.errors import Problem
from assessments.projects.rules import CLASSES
from assessments.sheets.figures import figure
from fmea import columns, models, modes, plan_columns, rates, reliability
from fmea.detection_words import in_usual_words, is_latent, second_failure
from fmea.fleet.service import periods_of, service_of, unplaced_periods
from fmea.fmes.lineage import doubt_from_item, short_ratios
from fmea.library import entries
from fmea.lineage import items_of, mode_lineage
from fmea.parts.rating import figures_read
from fmea.parts.records import prediction_cells, refuse_past_rating, suggestions
from fmea.scales import scales_of, words_for
from fmea.worksheet import first_row, item_name, records, stated

UNKNOWN = Shown(None, "unknown", tone="doubt")
_OWN_RATE = ("rate", "phase_rates", "mode_ratio", "rate_per_cycle", "rate_from", "weibull_shape", "weibull_scale")
_DEEPEST_INDENTURE = 30
_INHERITED = ("item", "local_effect", "next_effect", "end_effect", "severity", "detection_method")


def _from_elsewhere(case: Case, row: Row, *names: str) -> Iterator[Problem]:
    for name in names:
        if (source := case.linked(row, name)) and source.document != row.document:
            yield Problem(f"{source.key} belongs to {source.document}, not to this FMEA.", row.key, name)


def _zeros(row: Row, *names: str) -> Iterator[Problem]:
    for name in names:
        if row[name] == 0:
            yield Problem(f"{row.type.stored_columns[name].label} must be more than 0.", row.key, name)


class FailureModeType(RecordType, RateSource, ConditionCause):
    name = "failure_mode"
    label = "Failure mode"
    plural = "Failure modes"
    prefix = "FM"
    table = models.FailureMode
    columns = columns.FAILURE_MODE
    title_column = "failure_mode"
    empty_hint = (
        "List each item's failure modes with their rates and effects, or paste them from Excel. "
        "For a circuit board, import its bill of materials under Prediction."
    )
    reads_referrers_only = True

    def title(self, row: Row) -> str:
        return ": ".join(filter(None, (item_name(row.values), row["failure_mode"])))

    def data_source(self, row: Row) -> str:
        return row["rate_source"]

    def data_source_in(self, case: Case, row: Row) -> str:
        item = case.linked(row, "part")
        return row["rate_source"] or (rates.predicted_source(case, item) if item else "")

    def rate_per_hour(self, case: Case, row: Row) -> float | None:
        return rates.mode_rating(case, row).per_hour

    def rates_by_phase(self, case: Case, row: Row) -> ByPhase:
        return rates.mode_rating(case, row).by_phase

    def lineage(self, case: Case, row: Row) -> Lineage:
        return mode_lineage(case, row)

    def rate_may_be_short(self, case: Case, row: Row) -> str:
        if doubt := short_ratios(case, row.document).get(row.key) if row["mode_ratio"] is not None else None:
            return doubt.message
        return doubt_from_item(case, row) if row["part"] else ""

    def items(self, case: Case, row: Row) -> Sequence[str]:
        return items_of(case, row)

    def causing_alone(self, case: Case, row: Row) -> Collection[str]:
        values = in_usual_words(case, stated(case, row))
        needs_another = is_latent(values) or values["redundancy_lost"] or second_failure(values)
        return () if needs_another else (first_row(case, row).key,)

    def causing_hidden(self, case: Case, row: Row) -> Collection[str]:
        values = in_usual_words(case, stated(case, row))
        hidden = is_latent(values) and not (values["redundancy_lost"] or second_failure(values))
        return (first_row(case, row).key,) if hidden else ()

    def class_of_effect(self, case: Case, row: Row) -> str:
        severity = stated(case, row)["severity"]
        level = scales_of(case, row.document).severity(severity) if severity else None
        return level.classification if level else ""

    def bears_on(self, case: Case, row: Row) -> Iterable[str]:
        """The evidence for a condition must hold each mode that causes it."""
        if not (keys := stated(case, row)["failure_condition"]):
            return ()
        naming = case.remember(("naming", keys), lambda: case.dependents(keys)[keys[0]])
        return [one.key for one in naming if one.type_name == "assessment"]

    def origins(self, case: Case, row: Row) -> Collection[str]:
        row = first_row(case, row)
        return (row.key, *rates.origins_of(case, row["rate_from"]))

    def part(self, case: Case, row: Row) -> str:
        first = first_row(case, row)
        values = stated(case, first)
        name = " ".join(filter(None, (values["subsystem"], values["item"], values["designator"], *values["part"])))
        # Only a ratio or a designator shows that the item is one physical part, whose modes exclude each other.
        physical = values["mode_ratio"] is not None or values["designator"]
        return f"{name} in {row.document}" if name and physical and rates.quantity_of(case, first) == 1 else ""

    def rests_on(self, case: Case, row: Row) -> Iterable[str]:
        return (*super().rests_on(case, row), *(one.key for one in case.referring(row, "continues")))

    def meaning(self, case: Case, row: Row) -> JSON:
        values = stated(case, row)
        return filled({name: values[name] for name in self.meaning_columns})

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        values, scales = stated(case, row), scales_of(case, row.document)
        rating, level = rates.mode_rating(case, row), scales.severity(values["severity"])
        derived: dict[str, Any] = {
            "severity_class": CLASSES.get(level.classification, "") if level else "",
            "rpn": modes.rpn(scales, values),
            "rpn_after": modes.rpn_after(scales, values),
        }
        if (probability := modes.life_probability(case, row, rating)) is not None:
            derived["mode_rate"] = rating.per_hour
            if rates.rests_on_assumption(row, rating):
                derived["mode_rate"] = Shown(rating.per_hour, f"{figure(rating.per_hour or 0)} assumed", tone="doubt")
            derived["criticality"] = modes.criticality_scale(case, row.document)(values, rates.rate_in(rating, values))
            derived["life_probability"] = probability
            derived["probability_level"] = scales.probability_level(probability)
        elif rating.ways or values["part_rate"] is not None or values["mode_ratio"] is not None or values["part"]:
            derived["mode_rate"] = UNKNOWN
        if "mode_rate" in derived and (first := first_row(case, row)).key != row.key:
            # Not repeated, so that adding up a column counts each mode once.
            derived["mode_rate"] = Shown(None, f"in {first.key}", source=first.key)
            if modes.situation(values) == modes.situation(stated(case, first)):
                derived["criticality"] = None
        if values["cpk"] is not None:
            derived["defects"] = 1e6 * reliability.defect_share(values["cpk"])
        if values is not row.values and (taken := [name for name in _INHERITED if values[name] != row[name]]):
            text = "\n".join(f"{self.stored_columns[name].label}: {values[name]}" for name in taken)
            derived["inherited"] = Shown(text, text, source=(*row["group"], *row["continues"], *row["part"])[0])
        return derived

    def validate(self, case: Case, row: Row) -> Iterable[Problem]:
        yield from _from_elsewhere(case, row, "continues", "part")
        yield from _zeros(row, "weibull_shape", "weibull_scale", "replacement_age")
        for name in _OWN_RATE if row["continues"] else ():
            if row[name] != self.blanks[name]:
                message = f"This row continues {row['continues'][0]}, which gives the mode's rate. Empty one cell."
                yield Problem(message, row.key, name)

    def suggestions(self, case: Case, document: str, column: str) -> Iterable[str]:
        return entries.suggestions(case, document, column)


class PlanType(RecordType):
    name = "fmea_plan"
    label = "Plan"
    plural = "Plans"
    table = models.Plan
    columns = plan_columns.PLAN
    title_column = "item"

    def title(self, row: Row) -> str:
        return row["item"] or "The whole FMEA"

    def also_reads(self, case: Case, row: Row) -> Iterable[str]:
        shared = (one for name in ("scale_level", "term") for one in records(case, row.document, name))
        return (one.key for one in (*shared, *unplaced_periods(case, row.document)))

    def validate(self, case: Case, row: Row) -> Iterable[Problem]:
        return _zeros(row, "operating_time", "environment_factor", "operating_factor")


class ItemType(RecordType):
    name = "item"
    label = "Item"
    plural = "Items"
    prefix = "IT"
    table = models.Item
    columns = plan_columns.ITEM
    notes_by_line = ("deleted_parts",)
    title_column = "name"
    empty_hint = "Optional: list assemblies and their parts, or import a bill. A type, such as Relay, adds its modes."

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        path = " / ".join(item["name"] for item in reversed([row, *rates.ancestors_of(case, row)]))
        rating = rates.item_rating(case, row)
        total = rates.Total.of([rates.product(rating.per_hour, rates.installed(case, row))]).value
        service = service_of(case, row)
        return {
            "observed_rate": service and service.observed,
            "path": path,
            "part_rate": UNKNOWN if rating.per_hour is None else rating.per_hour,
            "rate_basis": rating.basis,
            "total_rate": UNKNOWN if total is None else total,
            **prediction_cells(case, row),
        }

    def also_reads(self, case: Case, row: Row) -> Iterable[str]:
        read = (*rates.children_of(case, row), *periods_of(case, row))
        return (*(one.key for one in read), *figures_read(case, row))

    def validate(self, case: Case, row: Row) -> Iterable[Problem]:
        yield from _from_elsewhere(case, row, "parent")
        yield from _zeros(row, "service_hours")
        yield from refuse_past_rating(case, row)
        if len(list(islice(rates.ancestors_of(case, row), _DEEPEST_INDENTURE))) == _DEEPEST_INDENTURE:
            yield Problem(f"Items can be nested {_DEEPEST_INDENTURE} levels deep, and no more.", row.key, "parent")
        has_prior = row["prior_hours"] is not None and rates.predicted(case, row).per_hour is not None
        if has_prior and (fault := rates.prior_fault(case, row)):
            yield Problem(fault, row.key, "prior_hours")
        if row["confidence"] is not None and not 0.5 <= row["confidence"] < 1:
            yield Problem("An upper bound needs a confidence from 50 % to below 100 %.", row.key, "confidence")

    def suggestions(self, case: Case, document: str, column: str) -> Iterable[str]:
        return dict.fromkeys((*suggestions(case, document, column), *entries.suggestions(case, document, column)))


class EquivalenceGroupType(RecordType, ConditionCause):
    name = "equivalence_group"
    label = "Equivalence group"
    plural = "Equivalence groups"
    prefix = "FEG"
    table = models.EquivalenceGroup
    columns = plan_columns.EQUIVALENCE_GROUP
    title_column = "name"
    empty_hint = "State once the consequences that several modes share, then name the group in their rows."

    def causing_alone(self, case: Case, row: Row) -> Collection[str]:
        members = (one for one in case.dependents([row.key])[row.key] if one.type is FAILURE_MODE)
        return [key for one in members for key in FAILURE_MODE.causing_alone(case, one)]

    def causing_hidden(self, case: Case, row: Row) -> Collection[str]:
        members = (one for one in case.dependents([row.key])[row.key] if one.type is FAILURE_MODE)
        return [key for one in members for key in FAILURE_MODE.causing_hidden(case, one)]

    def suggestions(self, case: Case, document: str, column: str) -> Iterable[str]:
        return entries.suggestions(case, document, column)


class LibraryModeType(RecordType):
    name = "library_mode"
    label = "Library mode"
    plural = "Library modes"
    prefix = "LM"
    table = models.LibraryMode
    columns = plan_columns.LIBRARY_MODE
    title_column = "failure_mode"
    empty_hint = (
        "List the modes of each type of part, with their ratios. A starter type is copied here when first used."
    )


class TermType(RecordType):
    name = "term"
    label = "Term"
    plural = "Effects, phases and monitors"
    prefix = "TERM"
    table = models.Term
    columns = plan_columns.TERM
    title_column = "wording"
    empty_hint = "List the wordings that the worksheets should use. Rewording one here rewords it everywhere."


class ScaleLevelType(RecordType):
    name = "scale_level"
    label = "Scale level"
    plural = "Scale levels"
    prefix = "SL"
    table = models.ScaleLevel
    columns = plan_columns.SCALE_LEVEL
    title_column = "name"
    empty_hint = "The built-in scales apply. Levels entered here replace them; Set-up can copy one here to tailor."

    def validate(self, case: Case, row: Row) -> Iterable[Problem]:
        words = set(words_for(row["name"], row["synonyms"]))
        for other in records(case, row.document, self.name):
            shared = words.intersection(words_for(other["name"], other["synonyms"]))
            if other.key != row.key and other["scale"] == row["scale"] and shared:
                yield Problem(f"“{min(shared)}” already names the level {other.key}.", row.key, "name")


class DiagramType(RecordType):
    """Diagrams are now attachments. Stored FMEAs and signed revisions may still hold these records."""

    name = "diagram"
    label = "Block diagram"
    plural = "Block diagrams"
    prefix = "BD"
    table = models.Diagram
    columns = plan_columns.DIAGRAM
    title_column = "caption"
    tabular = False


FAILURE_MODE = FailureModeType()
PLAN = PlanType()
ITEM = ItemType()
EQUIVALENCE_GROUP = EquivalenceGroupType()
LIBRARY_MODE = LibraryModeType()
TERM = TermType()
SCALE_LEVEL = ScaleLevelType()
DIAGRAM = DiagramType()
