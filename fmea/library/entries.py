"""Looks up library entries. Each is kept in one FMEA, and serves all FMEAs of the project."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from assessments.documents.core.case import Case
from assessments.documents.core.rows import Row
from fmea.library.starter import ASSUMED, RATIOS, STARTER
from fmea.modes import grouped
from fmea.parts.rating import part_of, plain_number
from fmea.parts.tables import handbook_of
from fmea.prediction.mode_shares import device_called, device_of, devices, shares_of
from fmea.prediction.predicting import kind_of
from fmea.scales import SEVERITIES, scales_of
from fmea.wording import same
from fmea.worksheet import records

# The columns, of any record type, that hold each kind of term.
TERM_COLUMNS = {
    "effect": ("local_effect", "next_effect", "end_effect", "effect", "higher_effect"),
    "phase": ("phase",),
    "monitor": ("detection_method",),
}


def documents_of(case: Case, first: str, *kinds: str) -> list[str]:
    keys = [heading.key for heading in case.headings() if heading.kind_name in kinds]
    return sorted(keys, key=lambda key: key != first)


def library_modes(case: Case, document: str) -> dict[str, list[Row]]:
    """By type. Where several FMEAs know a type, this one's modes count, or else the earliest's."""

    def collect() -> dict[str, list[Row]]:
        found: dict[str, list[Row]] = {}
        for key in documents_of(case, document, "fmea"):
            found = grouped(records(case, key, "library_mode"), lambda row: same(row["part_type"])) | found
        return found

    return case.remember(("fmea library", document), collect)


def library_parts(case: Case, document: str) -> dict[str, Row]:
    """By part number, and with the same precedence."""

    def collect() -> dict[str, Row]:
        rows = (row for key in documents_of(case, document, "fmea")[::-1] for row in records(case, key, "library_part"))
        return {plain_number(row.values): row for row in rows if row["part_number"]}

    return case.remember(("fmea parts library", document), collect)


class ModeType(NamedTuple):
    name: str
    # Whether it is a device of the handbook, or a part that the handbook predicts.
    is_device: bool = False


def mode_type(case: Case, item: Row) -> ModeType:
    """Under which the library has an item's modes: its own type, or the handbook's device for its style."""
    part = part_of(case, item)
    own = library_modes(case, item.document).get(same(part.part_type), [])
    if own and not (part.style and all(row["source"] == ASSUMED for row in own)):
        return ModeType(same(part.part_type))
    family, style = kind_of(handbook_of(case, item.document), part.part_type, part.style)
    device = (family and device_of(family, style)) or device_called(part.part_type)
    return ModeType(device, is_device=True) if device else ModeType(same(part.part_type))


def starter_modes(part_type: str, is_device: bool = False) -> list[Mapping[str, Any]]:
    if is_device:
        return [
            {"family": "part", "part_type": part_type, "failure_mode": mode, "mode_ratio": ratio, "source": source}
            for mode, ratio, source in shares_of(part_type)
        ]
    return [
        {"family": family, "part_type": name, "failure_mode": mode, "mode_ratio": ratio, "source": ratio and ASSUMED}
        for name, (family, _) in STARTER.items()
        if same(name) == same(part_type)
        for mode, ratio in RATIOS[name].items()
    ]


def suggestions(case: Case, document: str, column: str) -> Iterator[str]:
    if column == "part_type":
        yield from (modes[0]["part_type"] for modes in library_modes(case, document).values())
        yield from (*devices(), *STARTER)
    elif column in ("severity", "severity_after", "second_failure_severity"):
        scales = scales_of(case, document)
        yield from (level.name for level in (scales.severities if scales.chosen else SEVERITIES["aircraft"]))
    elif column == "phase":
        yield from (phase.name for phase in case.profile.phases)
    for key in documents_of(case, document, "fmea"):
        terms = records(case, key, "term")
        yield from (term["wording"] for term in terms if column in TERM_COLUMNS.get(term["term_kind"], ()))
