"""The findings of an FHA."""

from collections.abc import Iterable, Iterator

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, WARNING, Finding
from assessments.documents.core.rows import Row
from assessments.fha.classes import CLASSIFICATION, UNDECIDED, governing_class, is_worse, read_phase_classes
from assessments.fha.phases import mission_gaps, unknown_phases, window_faults
from assessments.fha.records import ASSUMPTION, FAILURE_CONDITION, FUNCTION, HAZARD, function_named


def fha_findings(case: Case, document: str) -> Iterator[Finding]:
    functions = case.rows(document, FUNCTION)
    for condition in case.rows(document, FAILURE_CONDITION):
        yield from _classification(case, condition)
        yield from _related_classes(case, condition)
        if not condition["verification"] and is_worse(governing_class(condition), "minor"):
            remedy = "Say how the objective will be shown to be met, for example by a fault tree."
            yield Finding("no_verification", WARNING, condition.key, "No verification method is named.", remedy)
        if functions and condition["function"] and not function_named(case, document, condition["function"]):
            message = f"“{condition['function']}” is not in the list of functions."
            yield Finding("unlisted_function", WARNING, condition.key, message, "Add it, or spell it as listed.")
    for function in functions:
        first = function_named(case, document, function["name"])
        if first and first.key != function.key:
            message = f"{first.key} has the same name, so no failure condition can name this function."
            yield Finding("repeated_function", WARNING, function.key, message, "Rename or delete one of them.")
    for hazard in case.rows(document, HAZARD):
        if not hazard["conditions"] and not hazard["reason"]:
            remedy = "Name the failure conditions that cover it, or say why it does not apply."
            yield Finding("open_hazard", WARNING, hazard.key, "This generic hazard is not yet answered.", remedy)
    yield from assumption_findings(case.rows(document, ASSUMPTION), while_open=WARNING)


def _classification(case: Case, condition: Row) -> Iterator[Finding]:
    by_phase = read_phase_classes(condition["phase_classes"])
    if UNDECIDED in (condition["classification"], *by_phase.values()):
        message = "The classification is still to be decided."
        yield Finding("no_class", ERROR, condition.key, message, "Classify it; until then it has no objective.")
    if is_worse(governing := governing_class(condition), condition["classification"]):
        message = f"It is {CLASSIFICATION.show(governing).lower()} in one phase, and that class governs."
        yield Finding("phase_class_governs", ERROR, condition.key, message, "Give the worst class as Classification.")
    if faults := list(window_faults(condition, case.profile)):
        yield from (Finding("phases_not_judged", ERROR, condition.key, *fault) for fault in faults)
    elif case.profile.phase_names and (unknown := unknown_phases(condition, case.profile)):
        message = f"The flight profile has no phase called {', '.join(unknown)}."
        yield Finding("unknown_phase", WARNING, condition.key, message, "Use the profile's names, or add the phase.")
    else:
        gaps = mission_gaps(condition, case.profile)
        yield from (Finding("mission_lacks_phase", WARNING, condition.key, *gap) for gap in gaps)


def _related_classes(case: Case, condition: Row) -> Iterator[Finding]:
    own = governing_class(condition)

    def compared(other: Row) -> str:
        theirs = CLASSIFICATION.show(governing_class(other)).lower()
        return f"It is {CLASSIFICATION.show(own).lower()}, but {other.key}, {{}}, is {theirs}."

    for above in filter(None, map(case.row, condition["aircraft_conditions"])):
        message = compared(above).format("to which it contributes")
        if is_worse(own, governing_class(above)):
            remedy = "Raise the aircraft condition's class, or lower this one."
            yield Finding("class_differs", ERROR, condition.key, message, remedy)
        elif is_worse(governing_class(above), own):
            remedy = "That is right only if another failure is needed too. Otherwise raise this class."
            yield Finding("class_differs", WARNING, condition.key, message, remedy)
    for part in filter(None, map(case.row, condition["combines"])):
        if is_worse(governing_class(part), own):
            message = compared(part).format("which is part of it")
            yield Finding("mild_combination", ERROR, condition.key, message, "Class it at least as its worst part.")


def assumption_findings(assumptions: Iterable[Row], *, while_open: str) -> Iterator[Finding]:
    for row in assumptions:
        if row["status"] == "refuted":
            remedy = "Reassess what rests on it, then reword or delete it."
            yield Finding("refuted_assumption", ERROR, row.key, f"Refuted: {row.title}", remedy)
        elif row["status"] != "confirmed":
            remedy = "Confirm it, and name what confirms it."
            yield Finding("open_assumption", while_open, row.key, f"Still assumed: {row.title}", remedy)
        elif not row["confirmation"]:
            message = "It is marked as confirmed, but not by what."
            yield Finding("open_assumption", WARNING, row.key, message, "Fill in Confirmed by.")
