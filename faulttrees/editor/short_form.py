"""The form that opens at a box. It has the few cells that most records need; the side panel has all the others."""

import re
from collections.abc import Mapping
from typing import Any

from assessments.documents.core.rows import Row
from assessments.projects.errors import Problem, Refused
from faulttrees.analysis.rates import model_of
from faulttrees.columns import RATE_MODELS

NEVER = "never"
_REST_OF = "rest of"
_MODELS = ("evident", "latent", "fixed")
_NUMBERS = ("rate", "check_interval", "probability")
_KEYS = re.compile(r"[A-Za-z]+-\d+([\s,;]+[A-Za-z]+-\d+)*")


def names_records(typed: object) -> bool:
    """In place of a rate, the keys of the rows that it comes from."""
    return isinstance(typed, str) and bool(_KEYS.fullmatch(typed.strip()))


def _rate_text(row: Row) -> str:
    rest_of, rate_from, rate = (row.type.stored_columns[n].show(row[n]) for n in ("rest_of", "rate_from", "rate"))
    return f"{_REST_OF} {rest_of}" if rest_of else rate_from or rate


def fields_of(row: Row) -> dict[str, str]:
    """All that the editor can set, whether the form has it for this record's model or not."""
    if row.type_name == "gate":
        return form_of(row)
    numbers = {name: row.type.stored_columns[name].show(row[name]) for name in ("share", "phase_rates", *_NUMBERS)}
    return numbers | {"type": row["type"], "rate": _rate_text(row)} | form_of(row)


def with_other_numbers(row: Row, typed: Mapping[str, Any]) -> Mapping[str, Any]:
    """The three numbers together say which model an event has. Those that were not typed count as they are stored."""
    if typed.keys().isdisjoint(_NUMBERS):
        return typed
    return {name: text for name, text in form_of(row).items() if name in _NUMBERS} | dict(typed)


def form_of(row: Row) -> dict[str, str]:
    def shown(name: str) -> str:
        return row.type.stored_columns[name].show(row[name])

    if row.type_name == "gate":
        # The form's list knows a type by its stored value. Given a label, it would fall back to OR.
        return {"description": row["description"], "type": row["type"], "votes": shown("votes"), "item": row["item"]}
    rate = {"rate": _rate_text(row)}
    # A share that the form hid would make another rate of the one that is typed.
    rate |= {"share": shown("share")} if row["share"] is not None else {}
    rate |= {"phase_rates": row["phase_rates"]} if row["phase_rates"] else {}
    if (model := model_of(row)) not in _MODELS:
        return {"description": row["description"]} | (rate if model in RATE_MODELS else {})
    # Also what the model does not use: a number that the form hid would be emptied with the next one typed.
    interval = shown("check_interval") or NEVER * (model == "latent")
    return {"description": row["description"], **rate, "check_interval": interval, "probability": shown("probability")}


def _rate_cells(typed: object) -> dict[str, Any]:
    """A rate has one source. Another that stayed would win over the one that was typed in its place."""
    cells: dict[str, Any] = {"rate": "", "rate_from": [], "rest_of": []}
    if isinstance(typed, str) and typed.strip().casefold().startswith(_REST_OF):
        return cells | {"rest_of": typed.strip()[len(_REST_OF) :]}
    return cells | {"rate_from" if names_records(typed) else "rate": typed}


def event_cells(typed: Mapping[str, Any], model: str = "evident") -> Mapping[str, Any]:
    """Which of the rate, the check interval and the probability are filled gives the model, in place of `model`."""
    if "model" in typed or "rate_from" in typed:
        return typed
    cells = dict(typed) | (_rate_cells(typed["rate"]) if "rate" in typed else {})
    given = {name: text for name in _NUMBERS if (text := str(typed.get(name) or "").strip())}
    if "probability" in given and len(given) > 1:
        raise Refused(problems=[Problem("Give either a probability, or a rate and its check.", column="probability")])
    if given.get("check_interval", "").casefold() == NEVER:
        cells["check_interval"] = ""
    keeps_its_model = given.keys() == {"rate"} and model in RATE_MODELS and model not in _MODELS
    if given and not keeps_its_model:
        cells["model"] = "fixed" if "probability" in given else "latent" if "check_interval" in given else "evident"
    return cells
