"""The form that opens at a box. It has the few cells that most records need; the side panel has all the others."""

import re
from collections.abc import Mapping
from typing import Any

from assessments.documents.rows import Row
from assessments.projects.errors import Problem, Refused
from faulttrees.rates import model_of

NEVER = "never"
_NUMBERS = ("rate", "check_interval", "probability")
_KEYS = re.compile(r"[A-Za-z]+-\d+([\s,;]+[A-Za-z]+-\d+)*")


def names_records(typed: object) -> bool:
    """In place of a rate, the keys of the rows that it comes from."""
    return isinstance(typed, str) and bool(_KEYS.fullmatch(typed.strip()))


def form_of(row: Row) -> dict[str, str]:
    def shown(name: str) -> str:
        return row.type.stored_columns[name].show(row[name])

    if row.type_name == "gate":
        # The form's list knows a type by its stored value. Given a label, it would fall back to OR.
        return {"description": row["description"], "type": row["type"], "votes": shown("votes")}
    if (model := model_of(row)) not in ("evident", "latent", "fixed"):
        return {"description": row["description"]}
    # Also what the model does not use: a number that the form hid would be emptied with the next one typed.
    return {
        "description": row["description"],
        "rate": shown("rate_from") or shown("rate"),
        "check_interval": shown("check_interval") or NEVER * (model == "latent"),
        "probability": shown("probability"),
    }


def event_cells(typed: Mapping[str, Any]) -> Mapping[str, Any]:
    """Which of the rate, the check interval and the probability are filled gives the model."""
    if "model" in typed or "rate_from" in typed:
        return typed
    cells = dict(typed)
    if "rate" in typed:
        # A link that stayed would win over the rate that was typed in its place.
        cells |= {"rate": "", "rate_from": typed["rate"]} if names_records(typed["rate"]) else {"rate_from": []}
    given = {name: text for name in _NUMBERS if (text := str(typed.get(name) or "").strip())}
    if "probability" in given and len(given) > 1:
        raise Refused(problems=[Problem("Give either a probability, or a rate and its check.", column="probability")])
    if given.get("check_interval", "").casefold() == NEVER:
        cells["check_interval"] = ""
    if given:
        cells["model"] = "fixed" if "probability" in given else "latent" if "check_interval" in given else "evident"
    return cells
