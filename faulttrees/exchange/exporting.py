"""Writes a tree, with all that it transfers in, as one Open-PSA or FTAP file."""

from collections import Counter
from dataclasses import replace

from assessments.documents.core.case import Case
from assessments.documents.core.kinds import Incomplete
from assessments.projects.errors import Refused
from faulttrees.analysis import names
from faulttrees.analysis.rates import by_phase_of, model_of
from faulttrees.analysis.structure import tree_events
from faulttrees.analysis.translation import tree_model, with_uncertainty
from faulttrees.engine.model import Mission, Model
from faulttrees.formats import ftap_export
from faulttrees.formats.openpsa_export import mean_rates_warning, write


def open_psa(case: Case, document: str) -> bytes:
    details = case.row(document)
    return write(_whole(case, document, "Open-PSA"), evident_top=bool(details and details["evident_top"]))


def export_warning(case: Case, document: str) -> str:
    phased = [event.key for event in tree_events(case, document) if by_phase_of(case, event)]
    return f"In an export: {mean_rates_warning(phased)}" if phased else ""


def ftap(case: Case, document: str) -> bytes:
    return ftap_export.write(
        _whole(case, document, "FTAP"), Mission(case.profile.flight_hours, case.profile.life_hours)
    )


def for_cafta(case: Case, document: str) -> bytes:
    mission = Mission(case.profile.flight_hours, case.profile.life_hours)
    return ftap_export.with_descriptions(_whole(case, document, "FTAP"), mission, document)


def _whole(case: Case, document: str, format_name: str) -> Model:
    if chains := [event.called for event in tree_events(case, document) if model_of(event) == "markov"]:
        raise Refused(f"{chains[0]} stands for a Markov model, which {format_name} cannot hold.")
    try:
        model = with_uncertainty(case, tree_model(case, document))
    except Incomplete as gap:
        raise Refused(f"Finish {document} first: {gap}") from None
    return replace(_worded(case, model), name=document, label=case.heading(document).title)


def _worded(case: Case, model: Model) -> Model:
    """With descriptions, and under the records' own names where those are unique, so that a file keeps its names."""
    keys = [*model.gate, *model.event, *(group.name for group in model.groups)]
    rows = {key: row for key in keys if names.members(key) and (row := case.row(names.original(key)))}
    own = {key: row["name"] for key, row in rows.items() if key == row.key and row["name"]}
    counts = Counter(name.casefold() for name in (*own.values(), *keys))
    new = {key: own[key] if key in own and counts[own[key].casefold()] == 1 else key.replace("/", "_") for key in keys}
    # An import describes by its name what had no label.
    labels = dict.fromkeys(keys, "")
    labels |= {key: row["description"] for key, row in rows.items() if row["description"] != row["name"]}

    def renamed(old: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(new[name] for name in old)

    return Model(
        tuple(replace(g, name=new[g.name], label=labels[g.name], inputs=renamed(g.inputs)) for g in model.gates),
        tuple(replace(e, name=new[e.name], label=labels[e.name]) for e in model.events),
        new[model.top],
        tuple(replace(g, name=new[g.name], label=labels[g.name], members=renamed(g.members)) for g in model.groups),
    )
