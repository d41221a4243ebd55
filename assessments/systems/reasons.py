"""Says once what several reasons have in common."""

import re
from collections.abc import Iterable

_UNRESOLVED_CLAIM = re.compile(
    r"(?P<analysis>(?:\S+: )?)The independence claim of (?P<subject>\S+) is unresolved\. (?P<why>.+)"
)


def grouped(reasons: Iterable[str]) -> list[str]:
    """Claims that are unresolved for the same reason are named together."""
    subjects: dict[tuple[str, str], list[str]] = {}
    for reason in reasons:
        if found := _UNRESOLVED_CLAIM.fullmatch(reason):
            subjects.setdefault((found["analysis"], found["why"]), []).append(found["subject"])
        else:
            subjects[reason, ""] = []
    return [
        f"{start}The independence {'claims' if keys[1:] else 'claim'} of {', '.join(keys)} "
        f"{'are' if keys[1:] else 'is'} unresolved. {why}"
        if keys
        else start
        for (start, why), keys in subjects.items()
    ]
