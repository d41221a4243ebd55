"""What the import page shows of a worksheet: how each column is read, each doubt, and the first rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from assessments.documents.core.rows import RecordType
from assessments.documents.exchange.options import SURE, TARGET, UNIT, option_asked, options_under, prefix_of
from assessments.documents.exchange.uploads import Tables
from assessments.documents.exchange.worksheets import CONTINUES, question_for
from assessments.documents.views.sheet_preview import WHOLE_UP_TO, shown_lines
from assessments.sheets.formats.encodings import ENCODINGS
from assessments.sheets.import_notes import AS_EXTRA, AS_KEY, LEFT_OUT, Source, shorten
from assessments.sheets.numerals import DECIMAL_MARKS
from assessments.sheets.units import units_of
from assessments.sheets.worksheet import Worksheet

ROWS_SHOWN = 8
MOST_LISTED = 200
OTHER_TARGETS = {AS_EXTRA: "An extra column", LEFT_OUT: "Leave it out", AS_KEY: "The record's key"}
BLANKS = {"repeat": "Repeat the item or mode above", "empty": "Stay blank"}


@dataclass(frozen=True)
class Select:
    name: str
    label: str
    # Value, text and whether it is selected.
    options: list[tuple[str, str, bool]]
    unanswered: bool = False


def select(name: str, label: str, choices: Mapping[str, str], options: Mapping[str, str], found: str | None) -> Select:
    """What the reader `found` by itself is sent as nothing, so that it is worked out again after another change.

    With `found` as None, the user must choose.
    """
    told = options.get(name, "")
    if told in choices:
        return Select(name, label, [(value, text, value == told) for value, text in choices.items()])
    if found is None:
        return Select(name, label, [("", "Choose…", True), *((*one, False) for one in choices.items())], True)
    return Select(name, label, [("" if one == found else one, text, one == found) for one, text in choices.items()])


def worksheet_context(record_type: RecordType, worksheet: Worksheet, options: Mapping[str, str]) -> dict[str, Any]:
    targets = OTHER_TARGETS | dict(sorted(((n, c.label) for n, c in record_type.stored_columns.items()), key=_label))
    shown = [column for name, column in worksheet.columns.items() if name != CONTINUES]
    return _sheet_context(worksheet, targets, options) | {
        "settings": _settings(worksheet, options),
        "doubts": [doubt for doubt in worksheet.doubts if not doubt.is_remark],
        "remarks": [doubt for doubt in worksheet.doubts if doubt.is_remark],
        "open_questions": len({option_asked(doubt) for doubt in worksheet.doubts if doubt.asks}),
        "asked": [
            (option_asked(doubt), question_for(worksheet, doubt).label)
            for doubt in {option_asked(doubt): doubt for doubt in worksheet.doubts if doubt.asks}.values()
        ],
        "sample_columns": shown,
        "sample": [
            (entry.line, [shorten(one.show(entry.values.get(one.name, one.blank)), 80) for one in shown])
            for entry in worksheet.entries[:ROWS_SHOWN]
        ],
    }


def tables_context(tables: Tables, options: Mapping[str, str]) -> dict[str, Any]:
    shown, settings = [], []
    for number, worksheet in (*tables.taken.items(), *tables.others.items()):
        own = options_under(prefix := prefix_of(number), options)
        about = {"prefix": prefix, "is_taken": number in tables.taken, "is_open": bool(own) or not tables.taken}
        shown.append(_sheet_context(worksheet, tables.targets, own) | about)
    if len(tables.starts) > 1:
        settings.append(select("sheet", "Sheet", {name: name for name in tables.starts}, options, tables.starts[0]))
    sheets = [one.sheet for one in (*tables.taken.values(), *tables.others.values())]
    if guessed := [one for one in sheets if one.encoding_guessed or options.get("encoding")]:
        settings.append(select("encoding", "Encoding", ENCODINGS, options, guessed[0].encoding))
    return {"tables": shown, "settings": settings}


def _sheet_context(worksheet: Worksheet, targets: Mapping[str, str], options: Mapping[str, str]) -> dict[str, Any]:
    return {
        "worksheet": worksheet,
        "told": options,
        "header_rows": worksheet.header.end - worksheet.header.start,
        "sources": [_source(worksheet, source, targets, options) for source in worksheet.sources],
        "lines": list(shown_lines(worksheet, options)),
        "is_long": len(worksheet.sheet.lines) > WHOLE_UP_TO,
    }


def _label(choice: tuple[str, str]) -> str:
    return choice[1].casefold()


def _settings(worksheet: Worksheet, options: Mapping[str, str]) -> list[Select]:
    sheet, settings = worksheet.sheet, []
    if len(worksheet.sheet_names) > 1:
        settings.append(select("sheet", "Sheet", {name: name for name in worksheet.sheet_names}, options, sheet.name))
    if sheet.encoding_guessed or options.get("encoding"):
        settings.append(select("encoding", "Encoding", ENCODINGS, options, sheet.encoding))
    if options.get("decimal_mark") or any(doubt.asks == "decimal_mark" for doubt in worksheet.doubts):
        settings.append(select("decimal_mark", "Decimal mark", DECIMAL_MARKS, options, None))
    return [
        *settings,
        select("blanks", "Blank cells", BLANKS, options, "repeat" if worksheet.fills_blanks else "empty"),
    ]


def _source(
    worksheet: Worksheet, source: Source, targets: Mapping[str, str], options: Mapping[str, str]
) -> dict[str, Any]:
    doubts = [doubt for doubt in worksheet.doubts if doubt.letter == source.letter]
    name, label = UNIT + source.letter, f"Unit of column {source.letter}"
    unit = None
    if asking := next((doubt for doubt in doubts if doubt.asks == "unit"), None):
        offered = dict(question_for(worksheet, asking).choices)
        offered |= {source.unit.key: f"{source.unit.label} (likely)"} if source.unit else {}
        unit = select(name, label, offered, options, None)
    elif source.column and (choices := units_of(source.column)):
        stated = source.unit or choices[0]
        unit = select(name, label, {one.key: one.label for one in (*choices, stated)}, options, stated.key)
    state, mark = _how_taken(worksheet, source, options)
    sure = {"name": SURE + source.letter, "value": source.target, "checked": SURE + source.letter in options}
    sure["label"] = "No latency" if source.target == AS_EXTRA else "Agree"
    return {
        "letter": source.letter,
        "header": shorten(source.header, 200),
        "state": "guess" if asking else state,
        "mark": "Which unit?" if asking else mark,
        "sure": sure if source.is_guess or (sure["checked"] and TARGET + source.letter not in options) else None,
        "target": select(TARGET + source.letter, f"Read column {source.letter} as", targets, options, source.target),
        "unit": unit,
        "doubts": [doubt.message for doubt in doubts if not doubt.is_remark],
    }


def _how_taken(worksheet: Worksheet, source: Source, options: Mapping[str, str]) -> tuple[str, str]:
    """Its style, and a word for it."""
    state = {LEFT_OUT: "out", AS_EXTRA: "extra"}.get(source.target, "read")
    if source.is_guess:
        return "guess", {"out": "Other table?", "extra": "Unread"}.get(state, "Guess")
    if source.letter in worksheet.corrections.targets:
        return state, "Chosen" if {TARGET + source.letter, SURE + source.letter} & options.keys() else "Remembered"
    return state, {"out": "Not read", "extra": "Kept as text"}.get(state, "Known")
