from collections.abc import Collection, Iterable, Mapping
from typing import Any

from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.rows import RecordType, Row, Shown
from assessments.documents.core.variants import ARISING
from assessments.fha import columns, models
from assessments.fha.classes import CLASSIFICATION, depth_of_analysis, governing_class
from assessments.sheets.figures import exact


def plain_name(name: str) -> str:
    return " ".join(name.casefold().split())


def with_phase(title: str, phase: str) -> str:
    """Two conditions may differ by nothing else."""
    return f"{title} ({phase})" if phase else title


def function_named(case: Case, document: str, name: str) -> Row | None:
    """Conditions name their function in words, so that a simple FHA needs no list of functions."""

    def by_name() -> dict[str, Row]:
        return {plain_name(row["name"]): row for row in reversed(case.rows(document, FUNCTION)) if row["name"]}

    return case.remember(("functions", document), by_name).get(plain_name(name))


class DetailsType(RecordType):
    """Stands for a whole document: what links to it rests on the document's records of these types."""

    title_column = "scope"
    brings: tuple[RecordType, ...] = ()

    def title(self, row: Row) -> str:
        return row["scope"].partition("\n")[0] or self.label

    def meaning(self, case: Case, row: Row) -> JSON:
        return {}

    def uses(self, case: Case, row: Row) -> Iterable[str]:
        yield from super().uses(case, row)
        yield from (one.key for record_type in self.brings for one in case.rows(row.document, record_type))

    def rests_on(self, case: Case, row: Row) -> Iterable[str]:
        """It only holds the records that it brings."""
        return (key for _, key in row.links())


class FailureConditionType(RecordType):
    name = "failure_condition"
    label = "Failure condition"
    plural = "Failure conditions"
    prefix = "FC"
    table = models.FailureCondition
    columns = columns.FAILURE_CONDITION
    title_column = "failure_condition"
    empty_hint = "Name a function and one way in which it can fail. The objective follows from the classification."

    def wording(self, row: Row) -> str:
        return with_phase(row.title, row["phase"])

    def needed(self, row: Row) -> Collection[str]:
        return ("judged", *["phase_effects"] * bool(row["phase_classes"]), *["avoidance"] * (row["judged"] == ARISING))

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        classification = governing_class(row)
        if not (rule := case.profile.rule(classification)):
            return {}
        objective: float | Shown | None = rule.objective_per_flight_hour
        if rule.objective_per_flight_hour and classification != row["classification"]:
            text = f"{exact(rule.objective_per_flight_hour)} ({CLASSIFICATION.show(classification)} in one phase)"
            objective = Shown(rule.objective_per_flight_hour, text, tone="doubt")
        return {"objective": objective, "assurance_level": rule.assurance_level, "depth": depth_of_analysis(row).label}

    def uses(self, case: Case, row: Row) -> Iterable[str]:
        yield from super().uses(case, row)
        if function := function_named(case, row.document, row["function"]):
            yield function.key


class FunctionType(RecordType):
    name = "function"
    label = "Function"
    plural = "Functions"
    prefix = "FN"
    table = models.Function
    columns = columns.FUNCTION
    title_column = "name"
    empty_hint = "List the functions, each under the one that it is part of. Coverage then shows what to consider."


class SituationType(RecordType):
    name = "situation"
    label = "Situation"
    plural = "Situations"
    prefix = "ENV"
    table = models.Situation
    columns = columns.SITUATION
    title_column = "name"
    empty_hint = "List the environmental and emergency conditions that make a failure worse, such as an icy runway."


class ExclusionType(RecordType):
    name = "exclusion"
    label = "Case ruled out"
    plural = "Ruled out"
    prefix = "RO"
    table = models.Exclusion
    columns = columns.EXCLUSION
    title_column = "function"
    empty_hint = "Say why a guide word gives no failure condition for a function. Coverage adds these rows for you."


class AssumptionType(RecordType):
    name = "assumption"
    label = "Assumption"
    plural = "Assumptions"
    prefix = "ASM"
    table = models.Assumption
    columns = columns.ASSUMPTION
    title_column = "assumption"
    empty_hint = "Write down what the assessment takes for granted. Each assumption is a finding until it is confirmed."

    def is_refuted(self, row: Row) -> bool:
        return row["status"] == "refuted"


class HazardType(RecordType):
    name = "hazard"
    label = "Generic hazard"
    plural = "Checklist"
    prefix = "HZ"
    table = models.Hazard
    columns = columns.HAZARD
    title_column = "hazard"
    empty_hint = "Add the generic hazards with the button above, or paste your own list. Then answer each one."


FAILURE_CONDITION = FailureConditionType()
FUNCTION = FunctionType()
SITUATION = SituationType()
EXCLUSION = ExclusionType()
ASSUMPTION = AssumptionType()
HAZARD = HazardType()


class FHADetailsType(DetailsType):
    name = "fha"
    label = "FHA"
    plural = "FHAs"
    table = models.FHADetails
    columns = columns.DETAILS
    brings = (FAILURE_CONDITION, ASSUMPTION)


DETAILS = FHADetailsType()
