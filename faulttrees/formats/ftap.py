"""Reads FTAP as CAFTA writes it: gates up to ENDTREE, the tops after PROCESS, and probabilities after IMPORT."""

from collections.abc import Iterator, Sequence

from assessments.projects.errors import BadFile
from assessments.sheets.import_notes import shorten
from faulttrees.formats import cafta_events
from faulttrees.formats.imported_tree import Place, Reading
from faulttrees.formats.listed_tree import (
    EventData,
    File,
    ListedTree,
    frequency,
    is_number,
    lines_of,
    number_at,
    probability_at,
)

SUFFIXES = (".ftp", ".ftap")
_KINDS = {"+": "or", "*": "and"}
# These steer FTAP's own search for cut sets, and say nothing of the tree.
_SETTINGS = {
    "LIMIT",
    "ENDJOB",
    "MAXSIZE",
    "MODSIZE",
    "ALL",
    "PRIME",
    "ALLNEG",
    "NOPRINT",
    "PUNCH",
    "STATUS",
    "WRKFILES",
    "MSPRINT",
}


def read(file: File, event_tables: Sequence[File] = ()) -> Reading:
    tree, lines = ListedTree(file[0]), (one for one in lines_of(*file) if one[1] and not one[1].startswith("*"))
    for place, (name, *rest) in _gate_lines(file[0], lines):
        _add_gate(tree, place, name, rest)
    tops = _read_instructions(tree, lines)
    for table in event_tables:
        cafta_events.add_to(tree, table)
    return tree.reading(tops, tops[0] if len(tops) == 1 else "")


def _gate_lines(name: str, lines: Iterator[tuple[Place, str]]) -> list[tuple[Place, list[str]]]:
    gates: list[tuple[Place, list[str]]] = []
    for place, line in lines:
        words = line.split()
        if line.strip().upper() == "ENDTREE":
            return gates
        # CAFTA indents a line that goes on. One that has a gate's sign second does not go on.
        if line[0].isspace() and gates and "".join(words[1:2]) not in _KINDS:
            gates[-1][1].extend(words)
        else:
            gates.append((place, words))
    raise BadFile(name, None, "there is no line ENDTREE. The file is cut short, or is not in the FTAP format.")


def _add_gate(tree: ListedTree, place: Place, name: str, words: Sequence[str]) -> None:
    sign, *named = words or [""]
    is_vote = sign.isascii() and sign.isdecimal() and len(sign) < 7
    if sign not in _KINDS and not is_vote:
        cause = f"{shorten(name)} must be followed by +, * or a vote's count, not by “{shorten(sign)}”."
        raise BadFile(*place, cause)
    inputs = [tree.negated(place, one[1:]) if one[0] in "-/" and one[1:] else one for one in named]
    tree.add_gate(place, name, _KINDS.get(sign, "vote"), inputs, int(sign) if is_vote else 0)


def _read_instructions(tree: ListedTree, lines: Iterator[tuple[Place, str]]) -> list[str]:
    """Returns the top gates."""
    tops: dict[str, None] = {}
    last = ""
    for place, line in lines:
        first, *rest = line.split()
        first = first.upper() if first.upper() in ("PROCESS", "IMPORT", *_SETTINGS) and not line[0].isspace() else first
        if last == "IMPORT" and (is_number(first) or line[0].isspace()):
            _add_probability(tree, place, first, rest)
        elif first == "PROCESS" or (last == "PROCESS" and line[0].isspace() and first != "IMPORT"):
            last = "PROCESS"
            for name in rest if first == last else (first, *rest):
                if name not in tree.gates:
                    raise BadFile(*place, f"PROCESS names {shorten(name)}, which is no gate of the file.")
                tops[name] = None
        elif first == "IMPORT":
            last = first
        elif first not in _SETTINGS:
            # Such as TRUE and FALSE, which set events, and so would change the result.
            raise BadFile(*place, f"the instruction {shorten(first)} cannot be followed here. Take the line out.")
    return list(tops)


def _add_probability(tree: ListedTree, place: Place, stated: str, rest: Sequence[str]) -> None:
    number = number_at(place, stated)
    if not rest or list(rest[1:]) not in ([], ["I"]):
        raise BadFile(*place, "a line after IMPORT needs a probability, a name, and at most an I for an initiator.")
    if rest[1:]:
        data = frequency(f"{number:g}")
    elif number == cafta_events.NO_FIGURE:
        data = EventData(lacks="has the probability -1, which is CAFTA's mark for none")
    else:
        data = EventData(probability_at(place, rest[0], number))
    if tree.data.setdefault(rest[0], data) != data:
        raise BadFile(*place, f"{rest[0]} has a second probability, which differs from the first.")
    if rest[0] not in tree.gates:
        tree.places[rest[0]] = place
    else:
        tree.warnings.append(f"{place[0]}, line {place[1]}: {rest[0]} is a gate, so its probability is not read.")
