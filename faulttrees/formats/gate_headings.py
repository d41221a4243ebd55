"""The headings of a gate table. It may be solved with no preview, so a heading is known exactly or not at all."""

import re
import unicodedata
from collections.abc import Collection

from assessments.sheets import units, vocabulary
from assessments.sheets.cells import Sheet
from assessments.sheets.columns import Column, Flag, Hours, Rate, Share
from assessments.sheets.headers import Header, extended, header_at
from assessments.sheets.languages import translated
from assessments.sheets.words import EXACT, Matcher, Scores, fold

HEADINGS = {
    "name": "name id key gate gatename gateid event eventname eventid node identifier "
    "basicevent basiceventid basiceventname primaryevent",
    "type": "type gatetype eventtype kind logic operator",
    "inputs": "inputs input inputid inputname children child",
    "parent": "parent parents parentgate feeds",
    "label": "description label text",
    "at_least": "k votes vote atleast",
    "probability": "probability prob p q",
    "rate": "rate failurerate lambda λ",
    "check_hours": "interval τ " + " ".join(fold(one).replace(" ", "") for one in vocabulary.HEADERS["check_interval"]),
    "hours": "exposure exposuretime timeatrisk",
    "state": "state occurs",
    "model": "model modeltype failuremodel reliabilitymodel eventmodel",
    "latent": "latent dormant hidden",
}
LABELS = {
    "name": "Name",
    "type": "Type",
    "inputs": "Inputs",
    "parent": "Parent",
    "label": "Description",
    "at_least": "K of a vote",
    "probability": "Probability",
    "rate": "Rate",
    "check_hours": "Check interval",
    "hours": "Exposure",
    "state": "State of a house event",
    "model": "Model",
    "latent": "Latent",
}
FIELD_OF = {word: field for field, words in HEADINGS.items() for word in words.split()}
QUANTITIES: dict[str, Column] = {
    "probability": Share("probability", "Probability"),
    "rate": Rate("rate", "Rate"),
    "check_hours": Hours("check_hours", "Check interval"),
    "hours": Hours("hours", "Exposure"),
}
LATENT = Flag("latent", "Latent")
# What a heading may say after "Probability" without changing the meaning of its numbers.
PLAIN_PROBABILITY = re.compile(r"(perflight|/flight|perdemand|/demand|01|0to1|fraction)?")
UNIT_STARTS = re.compile(r"(?=[(\[/%]| per | in | (?:fit|fpmh|1/\w+|h|hrs?|hours?|min|minutes|days|years|[-–])$)")


class GateHeadings(Matcher):
    def __init__(self) -> None:
        super().__init__(())

    def scores(self, header: str) -> Scores:
        return {field: EXACT} if (field := field_of(header)) else {}

    def header_of(self, sheet: Sheet) -> Header | None:
        """That of a whole gate table, or else of a sheet that has a part of one."""
        for is_header in (is_whole, is_a_part):
            for at, line in enumerate(sheet.lines):
                if is_header(fields := set(map(field_of, line.cells))):
                    header = header_at(sheet, at, 1, self, "name")
                    taller = extended(sheet, header, self, "name")
                    # A further line that hides a column's meaning is no part of the header.
                    kept = fields <= {"", *(field_of(" ".join(texts)) for texts in taller.texts)}
                    return taller if kept else header
        return None


def is_whole(fields: Collection[str]) -> bool:
    return "name" in fields and "type" in fields and ("inputs" in fields or "parent" in fields)


def is_a_part(fields: Collection[str]) -> bool:
    return "name" in fields and any(one in fields for one in ("type", "inputs", "parent", "latent", *QUANTITIES))


def word_of(text: str) -> str:
    return re.sub(r"[^\w/]|_", "", fold(text))


def _parts(heading: str) -> list[str]:
    """What the column holds, and what the heading says of its unit."""
    text = " ".join(unicodedata.normalize("NFKC", translated(heading)).casefold().split())
    return [*UNIT_STARTS.split(text, maxsplit=1), ""][:2]


def field_of(heading: str) -> str:
    if len(heading) > 200:
        return ""
    return FIELD_OF.get(re.sub(r"(?<=input)\d+$|(?<=child)\d+$", "", word_of(_parts(heading)[0])), "")


def unit_of(field: str, heading: str) -> units.Unit | None:
    """None where the heading says something that is not understood: a bare number is then refused."""
    stated = _parts(heading)[1]
    if field == "probability":
        if re.fullmatch(r"(in)?(percent|pct)?", word_of(stated)) and units.says_percent(stated):
            return units.PERCENT
        return units.PLAIN if PLAIN_PROBABILITY.fullmatch(word_of(stated)) and "%" not in stated else None
    if stated.strip() in ("", "-", "–"):
        return units.PLAIN
    if field == "rate":
        return units.rate_unit(heading)
    return None if units.is_scaled(stated) or re.search(r"[\d%]|hundred", stated) else units.time_unit(heading)
