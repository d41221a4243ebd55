"""Where the answer to a budget is spread over the flight otherwise than the tree takes it to be."""

from collections.abc import Iterator

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, Finding
from assessments.documents.core.lineage import Lineage
from assessments.documents.core.protocols import total_lineage
from assessments.documents.core.rows import Row
from faulttrees.analysis.exposure import data_of
from faulttrees.analysis.rates import by_phase_of, rate_of
from faulttrees.analysis.structure import is_gate
from faulttrees.engine.phases import has_no_place


def answers_flattened(case: Case, document: str, parts: list[Row]) -> Iterator[Finding]:
    """There are answers only in a case that tries them out."""
    for part in parts:
        if (answers := case.answers_to(part.key)) and _is_too_low(case, part, Lineage.of(answers), document):
            message = f"What answers the budget of {part.key} may be likelier in some phases than {part.key} has it."
            remedy = f"Take the rate of {part.key} from that answer, or give it the same rates by phase."
            yield Finding("phases_flattened", ERROR, part.key, message, remedy)


def _is_too_low(case: Case, part: Row, answer: Lineage, document: str) -> bool:
    """Rates by phase count also on the whole flight, since another mission weighs the phases otherwise."""
    at_times = case.window(document) is not None and bool(answer.per_flight or answer.at_times)
    if is_gate(part) or (law := data_of(case, part).law) is None:
        return at_times or answer.uneven
    if (rate := rate_of(case, part)) is None:
        # A probability that names no phase counts in full from the first.
        return bool(law.phase) or (not has_no_place(law, case.profile.flight_hours) and (at_times or answer.uneven))
    own = by_phase_of(case, part)
    if not (at_times or answer.uneven or own):
        return False
    if {root.key for root in answer.roots} <= {root.key for root in total_lineage(case, part["rate_from"]).roots}:
        return False
    if at_times or answer.per_hour is None or (answer.uneven and not answer.by_phase):
        return True
    rates = ((answer.by_phase.get(name, answer.per_hour), own.get(name, rate)) for name in answer.by_phase or own)
    return any(answered > used * (1 + 1e-9) for answered, used in rates)
