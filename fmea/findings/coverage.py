"""The finding that an FMEA and an FMES share about detection."""

from collections.abc import Iterator

from assessments.documents.core.case import Case
from assessments.documents.core.findings import WARNING, Finding
from fmea.detection_words import uncredited_coverage
from fmea.summaries.tables import percent
from fmea.worksheet import Values


def coverage_without_means(case: Case, key: str, values: Values) -> Iterator[Finding]:
    if case.edition >= 3 and (stated := uncredited_coverage(values)):
        message = f"A coverage of {percent(stated)} is stated without a detection means, so all counts as undetected."
        yield Finding("coverage_without_means", WARNING, key, message, "Name the Detection means, or empty Coverage.")
