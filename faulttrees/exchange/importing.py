"""Makes trees' records from the files of any known format. What a file leaves open is asked, never guessed."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from assessments.documents.core.edits import Add
from assessments.documents.exchange.importing import Importer
from assessments.documents.exchange.uploads import Aftermath, Imported, NeedsAnswer, Question, Tables, Upload
from assessments.projects.errors import BadFile, Refused
from assessments.projects.profile import Profile
from assessments.sheets.figures import exact
from assessments.sheets.files import SUFFIXES, read_sheets
from assessments.sheets.import_notes import AS_EXTRA, LEFT_OUT, MAY_LOWER, Corrections
from faulttrees.analysis.rates import typed_cells
from faulttrees.columns import EVENT_MODELS
from faulttrees.engine import laws
from faulttrees.engine.curves import per_flight, probability_at
from faulttrees.engine.model import Attributes, CommonCauseGroup, Event, Gate, Model
from faulttrees.exchange.documents import shared_out
from faulttrees.formats.files import FORMATS, GALILEO, OPEN_PSA, read_files
from faulttrees.formats.gate_headings import LABELS
from faulttrees.formats.gate_table import GateTables
from faulttrees.formats.imported_tree import NAMED, Loss, Reading, listed

Cells = dict[str, Any]
Options = Mapping[str, str]
GATE_TYPES = {"priority": "priority_and"}
ALL = "(all)"
MOST_DOCUMENTS = 1000
MOST_UNREAD_SHEETS = 8
GALILEO_EXPOSURES = {
    "latent": "Latent and never checked (the safe side); I will enter check intervals",
    "evident": "Evident: every item is known to work at each dispatch",
}


def _read(files: Sequence[Upload], options: Options, profile: Profile) -> Imported:
    return _with_doubts(read_files([(file.name, file.content) for file in files]), files, options, profile)


def _find_tables(files: Sequence[Upload], of_all: Corrections, told: Callable[[int], Corrections]) -> Tables:
    sheets = [sheet for file in files for sheet in read_sheets(file.name, file.content, encoding=of_all.encoding)]
    found, others = GateTables(sheets, told, of_all.sheet), {}
    for one in [one for one in found.sheets if one not in found.chosen][:MOST_UNREAD_SHEETS]:
        # A page of notes may be no table at all.
        with suppress(BadFile):
            others[one.number] = one.worksheet
    return Tables(
        taken={one.number: one.worksheet for one in found.chosen},
        others=others,
        targets={AS_EXTRA: "Remarks", LEFT_OUT: "Leave it out"} | LABELS,
        starts=[one.label for one in found.found if one.glance.gates],
        read=lambda options, profile: _with_doubts(found.reading(), files, options, profile),
    )


def _with_doubts(reading: Reading, files: Sequence[Upload], options: Options, profile: Profile) -> Imported:
    imported = _imported(reading, files, options, profile)
    if files[0].name.lower().endswith(OPEN_PSA):
        return imported
    # These formats leave more to be guessed than Open-PSA, so their warnings stay as findings.
    guessed = imported.warnings if reading.trees else reading.warnings
    if losses := [one for one in guessed if isinstance(one, Loss)]:
        # As one, so that a long list of spare events is accepted at once.
        guessed = [_as_one(losses), *(one for one in guessed if not isinstance(one, Loss))]
    return replace(imported, aftermath=Aftermath(guessed))


def _as_one(losses: Sequence[str]) -> str:
    more = [f"There are {len(losses) - NAMED:,} more such warnings."] if len(losses) > NAMED else []
    return " ".join([*losses[:NAMED], *more, MAY_LOWER])


def _read_galileo(files: Sequence[Upload], options: Options, profile: Profile) -> Imported:
    file, reading = files[0], read_files([(one.name, one.content) for one in files])
    model = reading.model
    if rates := {event.name: event.law for event in model.events if isinstance(event.law, laws.Evident)}:
        question = Question("exposure", "The failures are", GALILEO_EXPOSURES)
        if _answer(options, question, f"{file.name} gives rates, but not how long a failure stays.") == "latent":
            model = model.with_laws({name: laws.Latent(law.rate_per_hour) for name, law in rates.items()})
    return _imported(replace(reading, model=model), files, options, profile)


IMPORTERS = tuple(
    Importer(label, known, _read_galileo if known == GALILEO else _read, _find_tables if known == SUFFIXES else None)
    for label, known in FORMATS.items()
)


def _answer(options: Options, question: Question, message: str) -> str:
    if (answer := options.get(question.name, "")) not in question.choices:
        raise NeedsAnswer(message, question)
    return answer


def _imported(reading: Reading, files: Sequence[Upload], options: Options, profile: Profile) -> Imported:
    whole, source = reading.model, listed([file.name for file in files])
    top = whole.top or _chosen_top(reading, source, options)
    model = whole if top == ALL else whole.under(top)
    tops = list(dict.fromkeys([*(whole.tops if top == ALL else [top]), *filter(model.gate.get, reading.trees)]))
    warnings = reading.warnings_about(model)
    if left_out := [name for name in (*whole.gate, *whole.event) if name not in model.gate and name not in model.event]:
        warnings.append(f"Not imported, because they are not under {model.top}: {listed(left_out)}.")
    if top in model.event:
        gate = Gate(f"{top} (top)", "or", (top,), label=model.event[top].label)
        model, tops = replace(model, gates=(gate,), top=gate.name), [gate.name]
    if reading.trees and (fixed := [event.name for event in model.events if isinstance(event.law, laws.Fixed)]):
        warnings.append(f"The file gives only a probability for {listed(fixed)}. Each is taken as that of one flight.")
    if reading.evident_tops.intersection(tops):
        warnings.append("The file declares the top event evident, which lowers the result. Check that under Details.")
    data = _event_data(model, source, options, profile, warnings)
    shares = list(shared_out(model, tops))
    # A file's names may hold spaces or differ only in case, and refs may not.
    refs = {name: f"@{number}" for number, name in enumerate(name for _, names in shares for name in names)}
    *before, last = (_document(reading, model, one, names, refs, data, source) for one, names in shares)
    if not before:
        own = reading.trees and (model.gate[tops[0]].label or (not whole.top and tops[0]))
        last = replace(last, title=own or model.label or model.name or PurePath(files[0].name).stem)
    return replace(last, warnings=warnings, before=before)


def _document(
    reading: Reading,
    model: Model,
    top: str,
    names: Sequence[str],
    refs: Mapping[str, str],
    data: Mapping[str, Cells],
    source: str,
) -> Imported:
    own = [(group, f"@group{at}") for at, group in enumerate(model.groups) if group.members[0] in names]
    records = [_group(group, ref, source) for group, ref in own]
    groups = {name: ref for group, ref in own for name in group.members}
    for name in names:
        if gate := model.gate.get(name):
            records.append(Add("gate", _gate(gate, refs), refs[name]))
        else:
            cells = _event(model.event[name], source) | data[name] | {"group": groups.get(name, "")}
            records.append(Add("event", cells, refs[name]))
    places = {add.ref: reading.places.get(str(add.values["name"]), (source, None)) for add in records}
    details: Cells = {"top": refs[top]} | ({"evident_top": True} if top in reading.evident_tops else {})
    return Imported(f"{top} {model.gate[top].label}".strip(), records, details, places=places)


def _chosen_top(reading: Reading, source: str, options: Options) -> str:
    model = reading.model
    tops = {name: f"{name} {model.gate[name].label}".strip() for name in (*model.tops, *reading.trees)}
    choices = {ALL: f"All {len(tops):,} trees, each as a document"} if len(tops) <= MOST_DOCUMENTS else {}
    message = f"{source} has {len(model.tops)} top gates."
    if reading.trees:
        message = f"There are {len(tops):,} trees in {source}. A tree comes with those that it transfers in."
    return _answer(options, Question("top", "Top gate", choices | tops if reading.trees else tops | choices), message)


def _described(name: str, label: str, attributes: Attributes = ()) -> Cells:
    return {
        "name": name,
        "description": label or name,
        "remarks": "\n".join(f"{key}: {value}" for key, value in attributes),
    }


def _gate(gate: Gate, refs: Mapping[str, str]) -> Cells:
    return _described(gate.name, gate.label, gate.attributes) | {
        "type": GATE_TYPES.get(gate.kind, gate.kind),
        "votes": gate.at_least if gate.kind == "vote" else None,
        "inputs": [refs[name] for name in dict.fromkeys(gate.inputs)],
    }


def _group(group: CommonCauseGroup, ref: str, source: str) -> Add:
    # Here the number of factors says how many members there are.
    count = {"beta": 1, "mgl": len(group.members) - 1}.get(group.kind, len(group.members))
    factors = " ".join(map(exact, (*group.factors, *[0.0] * (count - len(group.factors)))))
    cells = {"model": group.kind, "factors": factors, "source": source}
    return Add("ccf_group", _described(group.name, group.label) | cells, ref)


def _event(event: Event, source: str) -> Cells:
    cells = _described(event.name, event.label, event.attributes) | {"type": event.kind}
    if event.law:
        cells["source"] = source
    if spread := event.uncertainty:
        cells |= {"distribution": spread.distribution, "spread": spread.spread, "parameter": spread.parameter}
    return cells


def _event_data(model: Model, source: str, options: Options, profile: Profile, warnings: list[str]) -> dict[str, Cells]:
    data, timed = {}, {}
    for event in model.events:
        try:
            data[event.name] = law_cells(per_flight(event.law, profile.flight_hours), profile) if event.law else {}
        except Refused:
            assert event.law is not None
            timed[event.name] = event.law
    spelled = [name for name in data if isinstance(model.event[name].law, laws.Formula)]
    for kind in dict.fromkeys(data[name]["model"] for name in spelled):
        named = listed([name for name in spelled if data[name]["model"] == kind])
        flight = exact(profile.flight_hours)
        warnings.append(f"For a flight of {flight} h, {named} became “{EVENT_MODELS[kind]}”. Check their exposure.")
    exposed = (one for one in model.events if isinstance(one.law, laws.Exposed) and one.name in data)
    if longer := [one.name for one in exposed if data[one.name]["model"] == "latent"]:
        warnings.append(f"The time of {listed(longer)} is longer than a flight, so it became a check interval.")
    if not timed:
        return data
    times = {"flight": profile.flight_hours, "life": profile.life_hours}
    choices = {
        "unknown": "Leave them without data; I will enter it",
        "life": f"A fixed probability per flight: their value at the end of the life, {exact(times['life'])} h",
        "flight": f"A fixed probability per flight: their value after one flight, {exact(times['flight'])} h",
    }
    message = f"The expressions for {listed(list(timed))} have no meaning per flight."
    hours = times.get(_answer(options, Question("mission_time", "Import them as", choices), message))
    for name, law in timed.items():
        if hours is None:
            data[name] = {"source": ""}
        else:
            origin = f"{source}, at a mission time of {exact(hours)} h"
            data[name] = {"model": "fixed", "probability": probability_at(law, hours), "source": origin}
        # The file's distribution was that of a rate.
        data[name] |= {"distribution": "", "spread": None, "parameter": ""}
    outcome = f"They are fixed at their values for {exact(hours)} h." if hours else "They have no data."
    warnings.append(f"{message} {outcome}")
    return data


def law_cells(law: laws.Law, profile: Profile) -> Cells:
    """Raises `Refused` for a law that an event's cells cannot hold."""
    cells = {**_plain_cells(law, profile), **({"in_phase": law.phase} if law.phase else {})}
    if not law.by_phase:
        return cells
    powered = {"powered": True} if law.by_phase[-1][1] else {}
    return {**cells, **typed_cells(None, {name: rate for name, _, rate in law.by_phase}), **powered}


def _plain_cells(law: laws.Law, profile: Profile) -> Cells:
    own_hours = (None, profile.operating_hours_per_flight)
    match law:
        case laws.State(occurred):
            return {"type": "house", "occurs": occurred}
        case laws.Fixed(probability):
            return {"model": "fixed", "probability": probability}
        case laws.PerDemand(probability, demands):
            return {"model": "per_demand", "probability": probability, "demands": demands}
        case laws.Evident(rate, powered) if powered in own_hours:
            return {"model": "evident", "rate": rate, "powered": powered is not None}
        case laws.Exposed(rate, hours) if hours > 0:
            return {"model": "exposed", "rate": rate, "exposure": hours}
        case laws.Latent(rate, hours, first, powered) if powered in own_hours:
            interval = hours and max(hours, first or 0)
            return {"model": "latent", "rate": rate, "check_interval": interval, "powered": powered is not None}
        case laws.Monitored(rate, coverage, covered, uncovered):
            times = {"covered_interval": covered, "check_interval": uncovered}
            return {"model": "latent", "rate": rate, "coverage": coverage} | times
        case laws.Repairable(rate, repair_rate, 0) if repair_rate > 0:
            return {"model": "repairable", "rate": rate, "repair_time": 1 / repair_rate}
        case laws.Weibull(scale, shape, age, hours, 0):
            times = {"replacement_age": age, "check_interval": hours}
            return {"model": "weibull", "weibull_scale": scale, "weibull_shape": shape} | times
    raise Refused
