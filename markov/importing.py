"""Makes a document's records from a model: one that a file holds, or a template."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import PurePath
from typing import Any

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add, Set
from assessments.documents.core.rows import RecordType
from assessments.documents.database.actions import editing
from assessments.documents.exchange.importing import Importer
from assessments.documents.exchange.uploads import Imported, NeedsAnswer, Question, Upload
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.projects.errors import BadFile, Conflict, Refused
from assessments.projects.models import User
from assessments.projects.profile import Profile
from assessments.sheets.figures import exact
from markov import cells, records
from markov.engine.model import Model
from markov.translation import details_of, model_rows


def _elements(model: Model) -> Iterator[tuple[RecordType, Any, Mapping[str, object]]]:
    """Each element, with the cells that differ from its fields."""
    for parameter in model.parameters:
        yield records.PARAMETER, parameter, {"sweep": cells.write_names(map(exact, parameter.sweep))}
    for state in model.states:
        yield records.STATE, state, {"initial": state.name == model.initial}
    yield from ((records.TRANSITION, transition, {}) for transition in model.transitions)
    yield from ((records.HANDLING, handling, {}) for handling in model.handlings)
    yield from ((records.CHECK, check, {"repairs": cells.write_repairs(check.repairs)}) for check in model.checks)
    for phase in model.phases:
        lists = {"failed": cells.write_names(phase.failed), "parameters": cells.write_assignments(phase.parameters)}
        yield records.PHASE, phase, lists
    yield from ((records.COMPONENT, component, {"rate": component.rate or "0"}) for component in model.components)
    for gate in model.gates:
        yield records.GATE, gate, {"inputs": cells.write_names(gate.inputs), "at_least": gate.at_least or None}


def _additions(model: Model) -> list[tuple[Add, str]]:
    """Each with its element's place."""
    additions = []
    for number, (record_type, element, written) in enumerate(_elements(model), 1):
        values = {name: value for name, value in asdict(element).items() if name in record_type.stored_columns}
        additions.append((Add(record_type.name, {**values, **written}, ref=f"@{number}"), element.place))
    return additions


def read_upload(files: Sequence[Upload], options: Mapping[str, str], profile: Profile) -> Imported:
    from markov.formats.files import read_model  # loads scipy

    if len(files) > 1:
        raise Refused("A Markov model is read from one file.")
    name = files[0].name
    model, warnings = read_model(name, files[0].content)
    for component in model.components:
        if component.probability not in ("", "0"):
            cause = f"{component.name} has a probability at time 0, which has no meaning per flight. Give it a rate."
            raise BadFile(name, int(component.place or 0), cause)
    if options.get("evident_top") not in ("yes", "no"):
        choices = {"no": "No: it stays until a check repairs it", "yes": "Yes: it is repaired before the next flight"}
        question = Question("evident_top", "Is the system's failure evident?", choices)
        raise NeedsAnswer(
            "The file does not say whether an aircraft can be dispatched with the system failed.", question
        )
    if model.components and not any(component.checked_every for component in model.components):
        warnings.append(
            "No component has a check, so each failure stays for the aircraft's life. Fill in Checked every."
        )
    additions = _additions(model)
    details = {
        "evident_top": options["evident_top"],
        "criterion": model.criterion,
        "most_failures": model.most_failures,
        "start": cells.write_names(model.start),
    }
    return Imported(
        model.title or PurePath(name).stem,
        [addition for addition, _ in additions],
        details,
        warnings=warnings,
        places={addition.ref: (name, int(line) if line else None) for addition, line in additions},
    )


IMPORTER = Importer("Markov model (TOML) or dynamic fault tree (Galileo)", (".toml", ".dft"), read_upload)


def start_from(document: Document, model: Model | None, details: Mapping[str, object], *, by: User) -> None:
    """Fill an empty document."""
    with editing(document, by) as action:
        case = LiveCase(action.project)
        row = details_of(case, document.key)
        if model_rows(case, document.key) or row["tree"]:
            raise Conflict(f"{document.key} is no longer empty.")
        additions = [addition for addition, _ in _additions(model)] if model else []
        edit(document, [*additions, Set(row.key, row.version, details)], by=by)
