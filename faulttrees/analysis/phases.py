"""What a tree's input needs so that its top event can be judged within some phases."""

from collections.abc import Collection
from dataclasses import replace

from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Incomplete
from assessments.documents.core.lineage import Lineage
from assessments.documents.core.phase_rates import ON_GROUND, spelled_phase
from assessments.documents.core.protocols import total_lineage
from assessments.documents.core.rows import Row
from assessments.documents.core.variants import ARISING, Window
from assessments.projects.errors import Refused
from faulttrees.analysis import names
from faulttrees.analysis.exposure import data_of, flight_phases, with_phase_rates
from faulttrees.analysis.rates import by_phase_of, holder_of, model_of, rate_of
from faulttrees.engine.laws import ANY_PHASE, Law, Monitored
from faulttrees.engine.model import Mission, Model
from faulttrees.engine.phases import PhaseWindow
from faulttrees.engine.validation import window_problems


def mission_of(case: Case, document: str, *, evident_top: bool, window: Window | None) -> Mission:
    """Raises `Incomplete` where the window is not allowed."""
    profile = case.profile
    if window is None:
        return Mission(profile.flight_hours, profile.life_hours, evident_top)
    if not (flown := tuple(filter(None, (spelled_phase(profile, name) for name in window.phases)))):
        raise Incomplete(f"{document} cannot be judged as {window}: the flight has no such phase.")
    try:
        own = PhaseWindow(window.way, flown)
        return Mission(profile.flight_hours, profile.life_hours, evident_top, phases=flight_phases(profile), window=own)
    except Refused as refusal:
        raise Incomplete(f"{document} cannot be judged as {window}. {refusal}") from None


def is_carried_into_window(case: Case, document: str) -> bool:
    """Whether a failure can come after the phases that are judged, and be there in those of the next flight."""
    window, details, flown = case.window(document), case.row(document), case.profile.phases
    if case.edition < 4 or not (window and details and flown):
        return False
    said = (case.linked(details, "tree") if "tree" in details.values else None) or details
    return not said["evident_top"] and flown[-1].name not in window.phases


def placed(case: Case, document: str, model: Model, mission: Mission) -> Model:
    """With each event at its place in the flight, where only a window needs that. Raises `Incomplete`."""
    laws: dict[str, Law | None] = {}
    for event in model.events:
        row = case.row(names.original(event.name)) if names.members(event.name) else None
        holder = holder_of(case, row) if row and event.law else None
        if not (row and event.law and holder):
            continue
        if isinstance(event.law, Monitored) and row["powered"] and not event.law.by_phase:
            # Its rate holds the hours on the ground, which come before the first phase.
            even = {ON_GROUND: rate_of(case, row) or 0.0}
            laws[event.name] = with_phase_rates(event.law, row, even, case.profile)
        if (taken := total_lineage(case, holder["rate_from"])).per_flight:
            # A rate per hour that is summed with it does not keep to one phase.
            own = spelled_phase(case.profile, row["in_phase"]) if _is_all_per_flight(taken) else ""
            laws[event.name] = replace(event.law, phase=own or ANY_PHASE)
    for group in model.groups:
        # Its members have one law.
        if marked := {law for name in group.members if (law := laws.get(name))}:
            present = [name for name in group.members if names.members(name)]
            alike = len(marked) == 1 and all(name in laws for name in present)
            laws |= dict.fromkeys(group.members, marked.pop() if alike else replace(marked.pop(), phase=ANY_PHASE))
    model = model.with_laws(laws)
    for problem in window_problems(model, mission):
        raise Incomplete(f"{document} cannot be judged as {mission.window}. {problem}")
    return model


def _is_all_per_flight(lineage: Lineage) -> bool:
    keys = set(lineage.per_flight)
    return all(root.only_logic or not keys.isdisjoint((root.key, *root.via)) for root in lineage.roots)


def _left_out(case: Case, event: Row) -> tuple[list[str], list[str]]:
    """The phases before and after its exposure in which it can fail all the same."""
    profile = case.profile
    if model_of(event) != "phase":
        return [], []
    flown, rates = [phase.name for phase in profile.phases], by_phase_of(case, event)
    first, last = (spelled_phase(profile, event[name]) for name in ("from_phase", "phase"))
    before, after = flown[: flown.index(first)] if first else [], flown[flown.index(last) + 1 :] if last else []
    return [name for name in before if rates.get(name, 1)], [name for name in after if rates.get(name, 1)]


def cut_off_at(case: Case, event: Row) -> str:
    return next(iter(_left_out(case, event)[1]), "")


def counts_in(case: Case, event: Row, phases: Collection[str], window: Window | None) -> bool:
    if any(name in phases for some in _left_out(case, event) for name in some):
        return False
    if not (window and phases and (own := spelled_phase(case.profile, event["in_phase"]))):
        return True
    law, holder = data_of(case, event).law, holder_of(case, event) or event
    if not ((law and law.phase) or total_lineage(case, holder["rate_from"]).per_flight):
        return True
    flown = [phase.name for phase in case.profile.phases]
    return own in (window.phases if window.way == ARISING else flown[: flown.index(window.phases[-1]) + 1])
