"""What a record rests on and, the other way, what rests on it, with or without a link.

Only the first is declared (`RecordType.rests_on`). A reader without a link is looked for in the record's own document
and in those that link into it; one that is further off is named by the record's `bears_on`. No snapshot keeps this.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.case import Case
from assessments.documents.core.registry import RECORD_TYPES, REGISTER_KEY, item_register
from assessments.documents.core.rows import RecordType, Row
from assessments.documents.models import Link


@dataclass(frozen=True)
class Tie:
    """`upper` rests on `lower`."""

    upper: Row
    lower: Row

    @staticmethod
    def _columns(row: Row, named: Row) -> set[tuple[str, str]]:
        return {(row.type_name, one.name) for one in row.type.link_columns if named.key in row[one.name]}

    @property
    def links(self) -> set[tuple[str, str]]:
        """Each as its record type and column."""
        return self._columns(self.upper, self.lower)

    @property
    def links_back(self) -> set[tuple[str, str]]:
        """As a part names the assembly that rests on it."""
        return self._columns(self.lower, self.upper)

    @property
    def verb(self) -> str:
        if self.lower.document == REGISTER_KEY != self.upper.document:
            return "names"
        return next(
            (one.verb for one in self.upper.type.link_columns if self.lower.key in self.upper[one.name]), "rests on"
        )

    @property
    def passes_on(self) -> bool:
        """Whether what rests on the upper record thereby rests on the lower."""
        return not self.links or any(name not in self.upper.type.mentions for _, name in self.links)

    def continues(self, below: "Tie") -> bool:
        """An assembly sums its parts and gives them its quantity, but one part does not move the next."""
        turns_round = not below.links and self.links and self.links <= below.links_back
        return below.passes_on and not turns_round


def ties_above(case: Case, rows: Sequence[Row]) -> dict[str, list[Tie]]:
    """By the key of each row: its links first, in the order in which they were made."""
    linking = case.dependents(row.key for row in rows)
    borne = {row.key: list(row.type.bears_on(case, row)) for row in rows}
    case.fetch(key for keys in borne.values() for key in keys)
    case.fetch(key for row in rows for key in _referred_to(row))
    found = {}
    for row in rows:
        readers = (*linking[row.key], *_unlinked_readers(case, row), *filter(None, map(case.row, borne[row.key])))
        found[row.key] = [Tie(one, row) for one in {one.key: one for one in readers if one.key != row.key}.values()]
    return found


def ties_below(case: Case, rows: Sequence[Row]) -> dict[str, list[Tie]]:
    wanted = {row.key: list(row.type.rests_on(case, row)) for row in rows}
    # What bears on a verdict may link to the thing that is judged, as a mode does to the condition that it causes.
    judged = {row.key: [key for _, key in row.links()] if row.type.verdict_column else [] for row in rows}
    linking = case.dependents([*wanted, *(key for keys in judged.values() for key in keys)])
    for key, below in wanted.items():
        near = (one for named in (key, *judged[key]) for one in linking[named])
        below += (one.key for one in near if key in one.type.bears_on(case, one))
    if isinstance(case, LiveCase) and (naming := [row.key for row in rows if row.type.item_columns]):
        for key, items in item_register().items_named(case.project, naming).items():
            wanted[key] += items
    case.fetch(key for keys in wanted.values() for key in keys)
    return {
        row.key: [Tie(row, one) for one in map(case.row, dict.fromkeys(wanted[row.key])) if one and one.key != row.key]
        for row in rows
    }


def above(case: Case, rows: Iterable[Row]) -> dict[str, Row]:
    """All that rests on these records, however indirectly, the nearest first."""
    return {key: tie.upper for key, tie in first_ties_above(case, rows).items()}


def first_ties_above(
    case: Case, rows: Iterable[Row], follows: Callable[[Tie], bool] = lambda tie: True
) -> dict[str, Tie]:
    """Like `above`, but each with the tie by which it is first reached, and only along the ties that it `follows`."""
    start = {row.key: row for row in rows}
    known = ties_above(case, list(start.values()))
    level = [tie for ties in known.values() for tie in ties]
    walked: set[tuple[str, str]] = set()
    found: dict[str, Tie] = {}
    # Records all of whose ties are followed already.
    done = set(start)
    while level:
        level = list(filter(follows, level))
        for tie in level:
            found.setdefault(tie.upper.key, tie)
        level = [tie for tie in level if tie.passes_on and tie.upper.key not in done]
        known |= ties_above(
            case, list({tie.upper.key: tie.upper for tie in level if tie.upper.key not in known}.values())
        )
        following: dict[tuple[str, str], Tie] = {}
        for below in level:
            if (key := below.upper.key) not in done:
                onward = [tie for tie in known[key] if tie.continues(below)]
                following |= {(tie.upper.key, key): tie for tie in onward}
                if len(onward) == len(known[key]):
                    done.add(key)
        level = [tie for pair, tie in following.items() if pair not in walked]
        walked.update(following)
    return {key: tie for key, tie in found.items() if key not in start}


def verdicts_above(case: Case, *rows: Row) -> list[Row]:
    """The records with a verdict that a change to these can move."""
    judging = [one for one in above(case, rows).values() if one.type.verdict_column]
    return sorted(judging, key=lambda one: (one.type_name, len(one.key), one.key))


def unlinked_ties(case: Case, rows: Sequence[Row]) -> list[Tie]:
    """What would change with no broken link to show for it, if these records were deleted together."""
    gone = {row.key for row in rows}

    def lasting(ties: Iterable[Tie]) -> list[Tie]:
        return [tie for tie in ties if tie.upper.key not in gone]

    def holds(tie: Tie) -> bool:
        return tie.upper.key == tie.lower.document or bool(tie.links_back)

    found = [tie for ties in ties_above(case, rows).values() for tie in lasting(ties) if not tie.links]
    further = ties_above(case, list({tie.upper.key: tie.upper for tie in found if holds(tie)}.values()))
    # That a model loses the state which is deleted from it is no news, until something rests on the model.
    return [
        tie for tie in found if not holds(tie) or any(one.continues(tie) for one in lasting(further[tie.upper.key]))
    ]


def unlinked_users(case: Case, document: str) -> list[str]:
    """The other documents that rest on this one although they need not link to it."""
    types = (one for one in case.heading(document).kind.all_types if _declares(one, "bears_on"))
    keys = [key for one in types for row in case.rows(document, one) for key in one.bears_on(case, row)]
    case.fetch(keys)
    return sorted({row.document for row in map(case.row, keys) if row} - {document})


def _referred_to(row: Row) -> Iterator[str]:
    """The records that it links to and that may read it in turn."""
    for column, key in row.links():
        if any(isinstance(one, str) and RECORD_TYPES[one].reads_referrers_only for one in column.accepts):
            yield key


def _unlinked_readers(case: Case, row: Row) -> Iterator[Row]:
    for named in map(case.row, _referred_to(row)):
        if named and row.key in named.type.rests_on(case, named):
            yield named
    near = _documents_near(case, row.document)
    if row.key == row.document:
        # A verification reads a model's result through the requirement that names one of its gates.
        near = list(dict.fromkeys(key for one in near for key in _documents_near(case, one)))
    for document in near:
        for record_type in case.heading(document).kind.all_types:
            may_read = row.key == document or not record_type.reads_referrers_only
            if may_read and _declares(record_type, "uses", "also_reads", "rests_on"):
                yield from _readers_among(case, document, record_type).get(row.key, ())


@cache
def _declares(record_type: RecordType, *methods: str) -> bool:
    return any(getattr(type(record_type), name) is not getattr(RecordType, name) for name in methods)


def _documents_near(case: Case, document: str) -> list[str]:
    def collect() -> list[str]:
        if not isinstance(case, LiveCase):
            return [one.key for one in case.headings()]
        links = Link.objects.filter(source__document=case.documents[document], target__deleted=False)
        linking = sorted(links.values_list("target__document__key", flat=True).distinct())
        return [key for key in dict.fromkeys((document, *linking)) if key in case.documents]

    return case.remember(("documents near", document), collect)


def _readers_among(case: Case, document: str, record_type: RecordType) -> Mapping[str, list[Row]]:
    def index() -> Mapping[str, list[Row]]:
        readers = defaultdict(list)
        rows = case.rows(document, record_type)
        case.fetch(key for row in rows for column, key in row.links() if column.required)
        for row in rows:
            for key in record_type.rests_on(case, row):
                readers[key].append(row)
        return readers

    return case.remember(("readers", document, record_type.name), index)
