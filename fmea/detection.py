"""What a row's detection means says of how long its failure stays hidden."""

from collections.abc import Iterator

from assessments.documents.core.case import Case
from assessments.documents.core.lineage import Latency, Undetected
from assessments.documents.core.rows import Row
from fmea.detection_words import (
    in_usual_words,
    intervals_in_words,
    is_found_after_the_flight,
    is_found_by_maintenance,
    is_latent,
)
from fmea.wording import same
from fmea.worksheet import Values, coverage_of


def latencies_of(case: Case, row: Row, values: Values) -> Iterator[Latency]:
    """For a mode's row, or a supplier's summary row, which has fewer cells."""
    life, ticked, interval = case.profile.life_hours, values.get("latent"), values.get("check_interval")
    if not (values["detection_method"] or ticked or interval or values.get("redundancy_lost")):
        return
    words = in_usual_words(case, values)
    worded = intervals_in_words(words, case.profile.flight_hours)
    # Where the cell is shorter than every interval in the words, the two disagree, and the longer counts.
    if worded and (not interval or (case.edition >= 4 and interval < min(worded))):
        interval = max(worded)
    # An empty coverage means all, and all of a latent mode is found only at its check.
    coverage = coverage_of(case, row.document, values) if values["coverage"] not in (None, 1) else 0.0
    missed = bool(coverage) and is_found_by_maintenance(words)
    if is_latent(words):
        yield Latency(row.key, interval or life, 0.0 if missed else coverage)
    elif values.get("redundancy_lost") and not missed and (found := coverage_of(case, row.document, values)) < 1:
        yield Latency(row.key, life, found)
    if missed:
        yield Latency(row.key, life, coverage)


def undetected_of(case: Case, row: Row, values: Values) -> Undetected | None:
    """For a row that has something under Detection means."""
    share = 1.0 if is_found_after_the_flight(case, values) else 1 - coverage_of(case, row.document, values)
    return Undetected(share, row.key, same(values["detection_method"])) if share else None
