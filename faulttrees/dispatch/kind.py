from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from assessments.documents.core.blocks import Block, Heading, Notice, Part, Text
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.controls import step_button
from assessments.documents.core.findings import Finding
from assessments.documents.core.kinds import Kind, Section, Tab, block_tab, grid_tab, table_section
from assessments.documents.core.paging import page_links
from assessments.documents.core.process import Step
from assessments.documents.core.rows import Shown
from assessments.documents.core.table import Table
from assessments.documents.core.words import NOTE, ForEditors, Sentence, Span, apart
from assessments.documents.views.pages import Visit
from assessments.reports.tables import dense
from assessments.systems.judgement import listed
from faulttrees.dispatch import tables
from faulttrees.dispatch.findings import dispatch_findings, uncovered_assessments
from faulttrees.dispatch.judging import outcome_of
from faulttrees.dispatch.method import DispatchMethod
from faulttrees.dispatch.questions import assessments_of, questions_of
from faulttrees.dispatch.records import CANDIDATE, DETAILS

LINES_ON_SCREEN = 100


class Dispatch(Kind):
    name = "dispatch"
    label = "Dispatch"
    long_label = "Dispatch table (MMEL)"
    purpose = "Which items may be inoperative at dispatch, for how long, and which not together."
    manual = "dispatch"
    prefix = "MMEL"
    order = 95
    step = Step.ASSESSMENT
    record_types = (CANDIDATE,)
    details = DETAILS
    method = DispatchMethod()
    judges_dispatch = True

    def tabs(self) -> Sequence[Tab]:
        return [block_tab("verdicts", "Verdicts", _verdicts_tab, "faulttrees/dispatch.css"), grid_tab(CANDIDATE)]

    def calculation_input(self, case: Case, document: str) -> JSON:
        return questions_of(case, document).calculation_input()

    def findings(self, case: Case, document: str) -> Iterable[Finding]:
        return dispatch_findings(case, document)

    def conclusion(self, case: Case, document: str) -> Shown:
        said = tables.conclusion(outcome_of(case, document))
        # A report has no notice of the assessments that are left out, as the page has.
        covered = listed([one.key for one in assessments_of(case, document)])
        return replace(said, text=f"{said.text} The table covers the conditions of {covered}.") if covered else said

    def sections(self, case: Case, document: str) -> Sequence[Section]:
        outcome = outcome_of(case, document)
        said = self.conclusion(case, document)
        items: list[Block] = [Notice(said.text, said.tone), *map(Text, tables.basis_notes(case.profile, outcome))]
        listings = (tables.pair_table(case, outcome), tables.together_table(case, outcome))
        typed = [one.name for one in case.heading(document).columns(CANDIDATE) if not one.derived]
        return [
            Section("Dispatch", blocks=[*items, dense(tables.item_table(case, outcome))], landscape=True),
            *(
                Section(one.title, blocks=[dense(one)], landscape=True)
                for one in (*listings, tables.effect_table(case, outcome.items))
            ),
            table_section(CANDIDATE, title="Candidates and their provisos", columns=typed),
        ]


def _verdicts_tab(visit: Visit) -> Iterator[Part]:
    yield visit.live("dispatch", _verdicts(visit), "page wide", query=True)


def _verdicts(visit: Visit) -> Iterator[Part]:
    case, document = visit.case, visit.document.key
    outcome = outcome_of(case, document)
    if uncovered := uncovered_assessments(case, document):
        cover = step_button("Cover them", visit.address("dispatch-cover"), "" if outcome.conditions else "primary")
        yield Text(
            [apart(Sentence(f"The conditions of {listed(uncovered)} are not covered here.")), ForEditors(cover)], "row"
        )
    elif not outcome.conditions:
        yield Text("Write an SSA or a PSSA first. Each item is judged against its failure conditions.", "empty")
    if not outcome.items:
        where = Span("Candidates", tab=CANDIDATE.name)
        yield Text(["Name the items that may be inoperative under ", where, ". Their verdicts appear here."], "empty")
    if not (outcome.items and outcome.conditions):
        return
    said = tables.conclusion(outcome)
    yield Notice(Span(Sentence(said.text), "strong"), said.tone, {"id": "conclusion"})
    yield tables.item_table(case, outcome)
    yield from _headed(tables.pair_table(case, outcome).first(5 * LINES_ON_SCREEN))
    yield from _headed(tables.together_table(case, outcome))
    effects = tables.effect_table(case, outcome.items)
    page = visit.page(effects.rows, LINES_ON_SCREEN)
    yield from (*_headed(replace(effects, rows=list(page))), page_links(page, visit.request))
    yield from (Text(Sentence(note), NOTE) for note in tables.basis_notes(case.profile, outcome))


def _headed(table: Table) -> list[Part]:
    return [Heading(table.title, 2), table]
