"""Reads the phases that a cell names, such as “Approach, landing” or “All”."""

import re

_EVERY_PHASE = {"all", "all phases", "all flight phases", "any", "any phase"}


def phases_in(text: str) -> set[str]:
    return {" ".join(part.casefold().split()) for part in re.split(r"[,;/&+\n]| and ", text)} - {""}


def is_every_phase(text: str) -> bool:
    return " ".join(text.casefold().split()) in _EVERY_PHASE
