"""Fills a project from the registry alone: every column of every record type of every kind, and every link.

It names no kind, so one that is registered later is filled too. Each kind gets two documents. The *subject* has all
its cells filled. The *source* has bare records, at which the subjects' links point.
"""

import itertools
from base64 import b64encode
from contextlib import suppress
from dataclasses import dataclass

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add, Set
from assessments.documents.core.registry import KINDS, REGISTER_KIND, item_register
from assessments.documents.services.editing import edit
from assessments.documents.services.lifecycle import add_extra_columns, create_document
from assessments.projects.errors import Refused
from assessments.sheets.columns import Choice, Column, Day, Flag, Links, Number, Whole
from tests.reports.printing import picture
from tests.steps import row

EVERY_KIND = KINDS | {REGISTER_KIND: item_register()}
# The forms that a marker takes in turn, until its column accepts one.
TEXTS = ("m{}x", "0.{}7", "m{}x = 2", "m{}x: Major", "m{}x -> y", "m{}x: 1e-6")
# A fingerprint that the product fills in.
NOT_TYPED = {"examined"}
_numbers = itertools.count(101)


@dataclass(frozen=True)
class Cell:
    """What was typed, and so what every seam must give back."""

    kind: str
    record_type: str
    key: str
    column: Column
    value: object

    def __str__(self):
        return f"{self.record_type}.{self.column.name} of {self.key}"


def markers(column):
    """Values that no other cell has, as far as the column allows."""
    number = next(_numbers)
    match column:
        case Choice():
            return [one for one in reversed(column.choices) if one != column.default]
        case Flag():
            return [not column.default]
        case Day():
            return [f"{2000 + number}-04-30"]
        case Whole():
            return [min(number, int(column.maximum))]
        case Number():
            return [f"0.{number}7", f"0.9{number}7"]
    if type(column).__name__ == "Picture":
        return [f"data:image/png;base64,{b64encode(picture()).decode()}"]
    return [form.format(number) for form in TEXTS]


class Filler:
    def __init__(self, project, by):
        self.by, self.cells, self._bare = by, [], {}
        self.subjects, self.sources = (
            {kind: create_document(project, kind, title=title, by=by) for kind in KINDS}
            for title in ("Subject", "Source")
        )
        self.subjects[REGISTER_KIND] = item_register().document(project)
        for document in self.subjects.values():
            for record_type in document.kind.all_types:
                self._fill(document, record_type)
                for column in record_type.link_columns:
                    self._link(document, record_type, column)

    def _store(self, document, record_type, values):
        if record_type is document.kind.details:
            one = Set(document.key, row(document, document.key).version, values)
        else:
            one = Add(record_type.name, values)
        return (edit(document, [one], by=self.by).added or [document.key])[0]

    def _note(self, document, record_type, key, column, typed):
        self.cells.append(Cell(document.kind_name, record_type.name, key, column, column.parse(typed)))

    def _bare_record(self, document, record_type):
        if record_type is document.kind.details:
            return document.key
        if (place := (document.key, record_type.name)) not in self._bare:
            try:
                self._bare[place] = self._store(document, record_type, {})
            except Refused:
                title = record_type.stored_columns[record_type.title_column]
                self._bare[place] = self._store(document, record_type, {title.name: markers(title)[0]})
        return self._bare[place]

    def _targets(self, document, column):
        """One record of each type that fits in the document itself, and one in each source."""
        own = [(document, one) for one in document.kind.record_types]
        others = [(source, one) for source in self.sources.values() for one in source.kind.all_types]
        return [self._bare_record(*place) for place in (*own, *others) if place[1].fits(column)]

    def _fill(self, document, record_type):
        """Cells that a record cannot have together go on further records."""
        if record_type in document.kind.record_types:
            add_extra_columns(document, record_type.name, ["Own"], by=self.by)
        document.refresh_from_db()
        extra = LiveCase(document.project).heading(document.key).columns(record_type)
        columns = {one.name: one for one in extra if not (one.derived or isinstance(one, Links))}
        waiting = {name: markers(column) for name, column in columns.items() if name not in NOT_TYPED}
        while untried := dict(waiting):
            while True:
                values = {name: left[0] for name, left in untried.items() if left}
                try:
                    key = self._store(document, record_type, values)
                    break
                except Refused as refusal:
                    refused = {problem.column for problem in refusal.problems} & values.keys()
                    assert refused, refusal.problems
                    untried |= {name: untried[name][1:] for name in refused}
            assert values, f"{record_type.name} refuses every marker in {list(waiting)}"
            for name, typed in values.items():
                self._note(document, record_type, key, columns[name], typed)
            waiting = {name: left for name, left in waiting.items() if name not in values}

    def _link(self, document, record_type, column):
        """To every target that the record type allows, with as few records as the column needs."""
        targets = self._targets(document, column)
        title = record_type.stored_columns.get(record_type.title_column)
        for tried in ([targets] if column.many else []), [[one] for one in targets]:
            stored = 0
            for keys in tried:
                named = {title.name: markers(title)[0]} if document.kind_name == REGISTER_KIND else {}
                with suppress(Refused):
                    key = self._store(document, record_type, named | {column.name: keys})
                    self._note(document, record_type, key, column, keys)
                    stored += 1
                    if key == document.key:
                        break
            if stored:
                return
