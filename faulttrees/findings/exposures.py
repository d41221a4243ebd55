"""Where an event is exposed for less time than the sources of its rate say."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from assessments.documents.core.case import Case
from assessments.documents.core.findings import ERROR, Finding
from assessments.documents.core.lineage import Latency, Lineage, Undetected
from assessments.documents.core.rows import Row
from assessments.items.names import plain_item
from assessments.sheets.figures import figure
from faulttrees.analysis import names
from faulttrees.analysis.exposure import data_of, duration
from faulttrees.analysis.lineage import event_lineage, powered_scale
from faulttrees.analysis.meetings import Gates
from faulttrees.analysis.rates import model_of, share_of
from faulttrees.engine import laws

# A coverage is typed to three digits.
_ROUNDING = 0.99


def _exposure(case: Case, event: Row) -> list[tuple[float, float]]:
    """Each share of the event's rate, with the longest time for which the tree lets it stay."""
    flight, life = case.profile.flight_hours, case.profile.life_hours

    def between_checks(hours: float | None, powered: float | None = None) -> float:
        return math.ceil((hours or life) / flight * (1 - 1e-12)) * (powered or flight)

    match data_of(case, event).law:
        case laws.Evident(_, powered):
            return [(1, powered or flight)]
        case laws.Exposed(_, hours):
            return [(1, hours)]
        case laws.Latent(_, hours, _, powered):
            return [(1, between_checks(hours, powered))]
        case laws.Monitored(_, coverage, covered, uncovered):
            soon = covered if covered and covered < flight else between_checks(covered or flight)
            stays = ((coverage, soon), (1 - coverage, between_checks(uncovered)))
            return [(share, hours * powered_scale(case, event)) for share, hours in stays if share]
        case laws.Repairable():
            return [(1, max(event["repair_time"], flight))]
    return [(1, flight)] if model_of(event) == "markov" else []


def cut_short(case: Case, events: list[Row]) -> Iterator[Finding]:
    for event in events:
        if sources := event_lineage(case, event).per_flight:
            shortest = min((hours for _, hours in _exposure(case, event)), default=math.inf)
            if shortest < case.profile.flight_hours * (1 - 1e-9):
                message = f"{sources[0]} gives a probability for the whole flight, and {event.key} counts only a part."
                remedy = "Give it the model Evident: no exposure time shortens a figure per cycle or per flight."
                yield Finding("flight_cut_short", ERROR, event.key, message, remedy)


def too_soon_found(case: Case, events: list[Row]) -> Iterator[Finding]:
    # The share of a latent failure that is taken to be found sooner, over the events that share out one item's rate.
    credited: dict[tuple[Latency, str], float] = defaultdict(float)
    for event in events:
        worst: tuple[float, Latency, float] | None = None
        latencies = event_lineage(case, event).latencies
        for latency, exposure in ((one, _exposure(case, event)) for one in latencies):
            hidden = min(latency.hours, case.profile.life_hours)
            if sooner := [(share, hours) for share, hours in exposure if hours < hidden * (1 - 1e-9)]:
                place = latency, plain_item(event["item"]) if share_of(case, event) < 1 else event.key
                credited[place] += share_of(case, event) * sum(share for share, _ in sooner)
                if credited[place] > latency.coverage + 1e-9 and (worst is None or hidden > worst[0]):
                    worst = hidden, latency, max(hours for _, hours in sooner)
        if worst:
            yield Finding("latency_understated", ERROR, event.key, *too_soon_words(case, event.key, *worst[1:]))


def too_soon_words(case: Case, key: str, latency: Latency, hours: float) -> tuple[str, str]:
    """The message and the remedy."""
    checked = latency.hours < case.profile.life_hours
    stays = f"for {duration(latency.hours)}" if checked else "for the aircraft's life"
    what = f"{1 - latency.coverage:.3g} of {latency.record}" if latency.coverage else latency.record
    interval = f"a check interval of {duration(latency.hours)}" if checked else "no check"
    return (
        f"{what} can stay hidden {stays}, but {key} takes it to be found within {duration(hours)}.",
        f"Make {key} latent with {interval}, or correct {latency.record}. Give latent modes an event of their own.",
    )


def taken_as_found(
    case: Case, events: list[Row], gates: Gates, answers: Mapping[str, Sequence[Lineage]] | None = None
) -> Iterator[Finding]:
    """A failure that causes the top event alone is as evident as that is, so only a claim of coverage counts there."""
    credited: dict[tuple[Undetected, str], float] = defaultdict(float)
    suspects: dict[str, tuple[Undetected, float]] = {}
    for event in events:
        lineages = [event_lineage(case, event)] if answers is None else answers.get(event.key, ())
        if undetected := max(filter(None, (one.undetected for one in lineages)), default=None):
            soon = sum(share for share, hours in _exposure(case, event) if hours <= case.profile.flight_hours)
            place = undetected, plain_item(event["item"]) if share_of(case, event) < 1 else event.key
            credited[place] += share_of(case, event) * soon
            if soon and 1 - credited[place] < undetected.share * _ROUNDING:
                suspects[event.key] = undetected, credited[place]
    leaves = [name for name in gates.reached if names.original(name) in suspects] if suspects else []
    combined = {names.original(name) for name in set(leaves) - gates.causing_alone(leaves)}
    for event in events:
        if event.key in suspects and (event.key in combined or event["coverage"]):
            yield Finding("undetected_found", ERROR, event.key, *undetected_words(event.key, *suspects[event.key]))


def undetected_words(key: str, undetected: Undetected, found: float) -> tuple[str, str]:
    """The message and the remedy."""
    share = "all" if undetected.share >= 1 else f"{figure(undetected.share * 100)} %"
    taken = "all" if found >= 1 else f"{figure(found * 100)} %"
    return (
        f"By {undetected.record}, {share} of the rate of {key} stays hidden beyond the flight, "
        f"but {key} takes {taken} to be found within it.",
        f"Make {key} latent with its check interval and no more coverage, or say in {undetected.record} what finds it.",
    )
