"""The tabs that a PSSA and an SSA share."""

from collections.abc import Callable, Iterator

from django.template.defaultfilters import truncatechars

from assessments.documents.caching.memory import use_memory
from assessments.documents.core.blocks import Form, Notice, Part, Text
from assessments.documents.core.case import Case
from assessments.documents.core.controls import IN_PLACE, Button, Select, step_button
from assessments.documents.core.kinds import Tab, block_tab, grid_tab
from assessments.documents.core.rows import RecordType
from assessments.documents.core.words import Label, Sentence, Span, spaced
from assessments.documents.views.pages import Visit
from assessments.systems.filling import INTAKES
from assessments.systems.ssa.records import VERIFICATION
from assessments.systems.ssa.verification import unmet
from assessments.systems.verdict_blocks import basis_note, verdict_table
from assessments.systems.verdict_table import Standing, Standings

STYLESHEET = "systems/systems.css"


def verdicts_tab(record_type: RecordType, standings_of: Callable[[Case, str], list[Standing]]) -> Tab:
    def blocks(visit: Visit) -> Iterator[Part]:
        case, document = visit.case, visit.document
        use_memory(case)
        sources = [
            (one.key, f"{truncatechars(str(one), 60)}: its {intake.what}")
            for kind_name, intake in INTAKES[document.kind_name].items()
            for one in case.documents.values()
            if one.kind_name == kind_name and one.key != document.key
        ]
        standings = Standings(standings_of(case, document.key))
        if visit.can_edit and sources:
            choice = Label("Take in from", marks={"for": "source"}), Select("source", sources, marks={"id": "source"})
            take = Button("Take in", style="" if standings.all else "primary")
            yield Form(visit.address("take-in"), [spaced(*choice, take)], "toolbar", IN_PLACE)
        shown: list[Part]
        if standings.all:
            verified = case.rows(document.key, VERIFICATION) if VERIFICATION in document.kind.record_types else []
            headline = standings.headline(unmet(case, verified))
            conclusion = Notice(Span(Sentence(headline.text), "strong"), headline.tone, {"id": "conclusion"})
            shown = [conclusion, verdict_table(standings, standings.all, most_notes=6), basis_note(case.profile)]
        elif sources:
            shown = [
                Text(
                    "Nothing is assessed yet. Take in an FHA's failure conditions above, then choose the evidence "
                    "for each.",
                    "empty",
                )
            ]
        else:
            shown = [Text("Write an FHA first. Its failure conditions are then taken in here in one step.", "empty")]
        yield visit.live("verdicts", shown, "page wide")

    return block_tab("verdicts", "Verdicts", blocks, STYLESHEET, "systems/evidence.js")


def proposing_tab(record_type: RecordType, step: str, label: str, *, reqif: bool = False) -> Tab:
    """A grid with a button for one of `filling.PROPOSALS`."""

    def tools(visit: Visit) -> Iterator[Part]:
        if visit.can_edit:
            yield step_button(label, visit.address("propose", step))
        if reqif:
            yield Span("ReqIF…", "button quiet", address=visit.address("reqif"))

    return grid_tab(record_type, tools=tools)
