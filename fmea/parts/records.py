"""The record types that a project keeps beside its predictions, and the cells that a prediction gives an item."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from assessments.documents.core.case import Case
from assessments.documents.core.rows import RecordType, Row, Shown
from assessments.projects.errors import Problem
from assessments.sheets.figures import exact
from fmea import models
from fmea.parts import columns
from fmea.parts.rating import part_of, part_rate, plain_number
from fmea.parts.tables import handbook_of
from fmea.prediction.families import styles_of
from fmea.prediction.handbook import DEFAULT, published, spelt
from fmea.prediction.predicting import past_rating
from fmea.worksheet import records


def prediction_cells(case: Case, item: Row) -> dict[str, Any]:
    if not ((rate := part_rate(case, item)) and (worst := rate.worst)):
        return {}
    if worst.fault:
        return {"prediction_notes": Shown(worst.fault, worst.fault, tone="doubt")}
    said = [f"{mark} figure" for mark in worst.marks if mark != DEFAULT]
    said += [f"defaults: {', '.join(worst.defaults)}"] * bool(worst.defaults)
    return {"temperature_used": worst.temperature, "prediction_notes": "; ".join(said)}


def refuse_past_rating(case: Case, item: Row) -> Iterator[Problem]:
    if (item["applied"] or item["power"]) and (fault := past_rating(published(), part_of(case, item))):
        yield Problem((item["designators"] or item["name"] or "It") + fault.removeprefix("It"), item.key, "applied")


def suggestions(case: Case, document: str, column: str) -> Iterable[str]:
    if column not in ("part_type", "table_name", "style", "quality", "figure"):
        return ()
    handbook = handbook_of(case, document)
    return {
        "part_type": handbook.families,
        "table_name": handbook.tables,
        "style": dict.fromkeys(style for family in handbook.families for style in styles_of(handbook, family)),
        "quality": dict.fromkeys(one.entry for family in handbook.families for one in handbook.entries(family, "πQ")),
        "figure": dict.fromkeys(one.name for family in handbook.families for one in handbook.figures(family)),
    }[column]


class _KeptForPrediction(RecordType):
    def suggestions(self, case: Case, document: str, column: str) -> Iterable[str]:
        return suggestions(case, document, column)

    def identity(self, row: Row) -> tuple[str, ...]:
        """What no two of an FMEA's records may share. Empty while it is not filled in."""
        return ()

    def validate(self, case: Case, row: Row) -> Iterable[Problem]:
        def index() -> dict[tuple[str, ...], list[str]]:
            keys: dict[tuple[str, ...], list[str]] = {}
            for one in records(case, row.document, self.name):
                keys.setdefault(self.identity(one), []).append(one.key)
            return keys

        if identity := self.identity(row):
            alike = case.remember(("fmea identities", row.document, self.name), index).get(identity, ())
            if other := next((key for key in alike if key != row.key), None):
                yield Problem(f"{other} already has “{self.title(row)}”. Change that row.", row.key, self.title_column)


class LibraryPartType(_KeptForPrediction):
    name = "library_part"
    label = "Library part"
    plural = "Library parts"
    prefix = "LP"
    table = models.LibraryPart
    columns = columns.LIBRARY_PART
    title_column = "part_number"
    empty_hint = "List your parts by part number, each with its type and ratings, or with its supplier's rate."

    def identity(self, row: Row) -> tuple[str, ...]:
        return (plain_number(row.values),) if row["part_number"] else ()


class TableFigureType(_KeptForPrediction):
    name = "table_figure"
    label = "Table correction"
    plural = "Table corrections"
    prefix = "TC"
    table = models.TableFigure
    columns = columns.TABLE_FIGURE
    title_column = "figure"
    empty_hint = "Correct a figure of the handbook's tables, or add a style or a model. Prediction lists the tables."

    def title(self, row: Row) -> str:
        return " ".join(filter(None, (row["table_name"], row["figure"], row["entry"])))

    def identity(self, row: Row) -> tuple[str, ...]:
        return tuple(spelt(row[name]) for name in ("table_name", "figure", "entry")) if row["figure"] else ()

    def derive(self, case: Case, row: Row) -> Mapping[str, Any]:
        handbook = published(handbook_of(case, row.document).edition)
        found = handbook.find(handbook.table_called(row["table_name"]), row["figure"], row["entry"])
        return {"published": exact(found.value) if found else "none: it is added"}


class DeratingLimitType(_KeptForPrediction):
    name = "derating_limit"
    label = "Derating limit"
    plural = "Derating limits"
    prefix = "DL"
    table = models.DeratingLimit
    columns = columns.DERATING_LIMIT
    title_column = "part_type"
    empty_hint = "Give the highest stress and temperature that each type of part may have. One beyond them is an error."

    def title(self, row: Row) -> str:
        return f"{row['part_type'] or 'Every part'} {row['style']}".strip()


LIBRARY_PART = LibraryPartType()
TABLE_FIGURE = TableFigureType()
DERATING_LIMIT = DeratingLimitType()
KEPT_FOR_PREDICTION = (LIBRARY_PART, TABLE_FIGURE, DERATING_LIMIT)
