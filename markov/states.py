"""The diagram's changes to states. Records name a state in words, so each change sees to those that do."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add, Delete, Edit, Edited, Set
from assessments.documents.core.rows import Row
from assessments.documents.database.actions import editing
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.projects.errors import Conflict, Problem, Refused
from assessments.projects.models import User
from markov.naming import naming_states, states_named, with_names
from markov.records import CHECK, STATE, TRANSITION


class Question(Refused):
    """To be sent again with the `record` of each problem among those `agreed` to."""

    code = "needs_answer"


def _ask(question: str, about: Sequence[Problem], agreed: Collection[str]) -> None:
    if any(one.record not in agreed for one in about):
        raise Question(question, about)


class Chain:
    def __init__(self, document: Document, rows: Sequence[Row], by: User) -> None:
        self.document, self.rows, self.by = document, rows, by
        self.states = [row for row in rows if row.type is STATE]
        self.names = {row["name"] for row in self.states}

    def _edit(self, edits: Sequence[Edit]) -> Edited:
        return edit(self.document, edits, by=self.by)

    def _state(self, key: str) -> Row:
        if state := next((row for row in self.states if row.key == key), None):
            return state
        raise Conflict(f"{self.document.key} has no state {key}.")

    def add_state(self, name: str, *, failed: bool) -> Edited:
        """The first that is not failed is the initial one."""
        if name in self.names:
            raise Refused(f"There is a state called {name} already.")
        initial = not failed and all(row["failed"] and not row["initial"] for row in self.states)
        return self._edit([Add(STATE.name, {"name": name, "failed": failed, "initial": initial})])

    def add_transition(self, source: str, target: str, rate: str, agreed: Collection[str]) -> Edited:
        new = [name for name in dict.fromkeys((source, target)) if name and name not in self.names]
        about = [Problem(f"“{name}” would be a new state, not failed.", name) for name in new]
        _ask(f"There is no state {' or '.join(f'“{name}”' for name in new)}. Add it too?", about, agreed)
        states = [Add(STATE.name, {"name": name, "initial": not self.states and name == source}) for name in new]
        return self._edit([*states, Add(TRANSITION.name, {"source": source, "target": target, "rate": rate})])

    def make_initial(self, key: str) -> Edited:
        chosen = self._state(key)
        return self._edit([Set(row.key, row.version, {"initial": row is chosen}) for row in self.states])

    def delete_state(self, key: str, version: int, agreed: Collection[str]) -> Edited:
        state = self._state(key)
        if len(self.states) > 1 and [row for row in self.states if row["initial"]] == [state]:
            raise Refused(f"{state['name']} is the initial state. Make another state the initial one first.")
        has_namesake = sum(row["name"] == state["name"] for row in self.states) > 1
        question = f"Delete the state {state['name']}? The model's result changes with it."
        edits = [] if has_namesake else self._forgetting(state["name"], question, agreed)
        return self._edit([*edits, Delete(key, version)])

    def forget(self, name: str, agreed: Collection[str]) -> Edited:
        self._require_unknown(name)
        return self._edit(self._forgetting(name, f"Take “{name}” out of the model?", agreed))

    def correct(self, name: str, key: str) -> Edited:
        """The records that name what is no state meant this one."""
        self._require_unknown(name)
        renamed, known = {name: self._state(key)["name"]}, {*self.names, name}
        return self._edit([Set(row.key, row.version, with_names(row, renamed, known)) for row in self._naming(name)])

    def _require_unknown(self, name: str) -> None:
        if name not in naming_states(self.rows) or name in self.names:
            raise Conflict(f"“{name}” has been mended meanwhile.")

    def _naming(self, name: str) -> list[Row]:
        return [row for row in self.rows if name in states_named(row, {*self.names, name})]

    def _forgetting(self, name: str, question: str, agreed: Collection[str]) -> list[Edit]:
        edits: list[Edit] = []
        about = []
        for row in self._naming(name):
            values = with_names(row, {name: ""}, {*self.names, name})
            if row.type is TRANSITION or (row.type is CHECK and not values["repairs"]):
                edits.append(Delete(row.key, row.version))
                about.append(Problem(f"{row.key} {row.title} is deleted.", row.key))
            else:
                edits.append(Set(row.key, row.version, values))
                about.append(Problem(f"{row.key} “{row.title}” no longer names it.", row.key))
        _ask(question, about, agreed)
        return edits


def keep_one_initial(document: Document, before: Sequence[Row], keys: Sequence[str], by: User) -> None:
    """In a grid or a side panel, the mark moves to the state that gets it, and cannot just be taken away."""
    states = LiveCase(document.project).rows(document.key, STATE)
    marked = [row for row in states if row["initial"]]
    former = {row.key: row for row in before if row.type is STATE and row["initial"]}
    ticked = [row for row in marked if row.key in keys and row.key not in former]
    edits = []
    if len(ticked) == 1:
        edits = [Set(row.key, row.version, {"initial": False}) for row in marked if row not in ticked]
    elif states and not marked:
        for row in former.values():
            message = f"{row['name'] or row.key} is the initial state. Tick Initial for another state first."
            raise Refused(problems=[Problem(message, row.key, "initial")])
        working = [row for row in states if not row["failed"]]
        edits = [Set(row.key, row.version, {"initial": True}) for row in working[:1] if row.key in keys]
    if edits:
        edit(document, edits, by=by, follow_up=False)


def lacking_initial(document: Document) -> Sequence[Row]:
    """The states, if none of them is the initial one."""
    states = LiveCase(document.project).rows(document.key, STATE)
    return () if any(row["initial"] for row in states) else states


def choose_initial(document: Document, by: User) -> list[str]:
    if not (first := next((row for row in lacking_initial(document) if not row["failed"]), None)):
        return []
    edit(document, [Set(first.key, first.version, {"initial": True})], by=by, follow_up=False)
    name = first["name"] or first.key
    return [f"The import left no initial state, so “{name}” was made it: it is the first that is not failed."]


@contextmanager
def changing(document: Document, by: User) -> Iterator[Chain]:
    with editing(document, by) as action:
        yield Chain(document, LiveCase(action.project).all_rows(document.key), by)
