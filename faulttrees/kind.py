from collections.abc import Iterable, Sequence
from dataclasses import replace

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.blocks import Block
from assessments.documents.core.calculated_blocks import calculated_sections
from assessments.documents.core.canonical import JSON
from assessments.documents.core.case import Case
from assessments.documents.core.findings import Finding
from assessments.documents.core.kinds import Kind, Section, Tab, block_tab, grid_tab
from assessments.documents.core.protocols import CutSetList, Exhibit
from assessments.documents.core.rows import Row, Shown
from assessments.documents.models import Document
from assessments.projects.models import User
from faulttrees.analysis.generation import tree_generator
from faulttrees.analysis.methods import TREE_METHOD
from faulttrees.analysis.translation import tree_input
from faulttrees.editor import tabs
from faulttrees.editor.paper import upright_drawing
from faulttrees.findings.checks import tree_findings
from faulttrees.pages.exhibit import cut_set_list, leading_figures
from faulttrees.pages.kept_studies import STUDY
from faulttrees.pages.layouts import event_layouts, other_owners
from faulttrees.pages.results_tab import results_tab
from faulttrees.pages.sections import result_section, table_sections
from faulttrees.pages.studies_tab import studies_tab
from faulttrees.pages.summary import conclusion_of
from faulttrees.records import CCF_GROUP, EVENT, GATE, TREE

TABS = (
    replace(grid_tab(EVENT), context=event_layouts, blocks=other_owners),
    grid_tab(GATE),
    replace(grid_tab(CCF_GROUP), label="Common causes"),
    block_tab("results", "Results", results_tab, "faulttrees/results.css"),
    block_tab("studies", "Studies", studies_tab, "faulttrees/results.css", shows=(STUDY,)),
)


class FaultTree(Kind, Exhibit):
    name = "fault_tree"
    label = "Fault tree"
    long_label = "Fault tree analysis"
    manual = "fault-trees"
    purpose = "Which combinations of failures cause a failure condition, and how probable it is."
    prefix = "FT"
    order = 40
    main_tabs = ("diagram", "event", "results", "studies")
    record_types = (EVENT, GATE, CCF_GROUP, STUDY)
    details = TREE
    method = TREE_METHOD
    loads_whole = True
    drawn_as = "tree"

    def tabs(self) -> Sequence[Tab]:
        return (*tabs.TREE_TABS, *TABS)

    def sections(self, case: Case, document: str) -> Sequence[Section]:
        return [
            result_section(case, document),
            *calculated_sections(case, document, STUDY),
            *tabs.tree_sections(case, document),
            *table_sections(case, document),
        ]

    def drawing(self, case: Case, document: str) -> Iterable[Block]:
        return upright_drawing(case, document, self.drawn_as)

    def leading_figures(self, case: Case, document: str) -> Iterable[Block]:
        return leading_figures(case, document)

    def cut_sets(self, case: Case, document: str) -> CutSetList | None:
        return cut_set_list(case, document)

    def conclusion(self, case: Case, document: str) -> Shown:
        return conclusion_of(case, document)

    def comparison(self, old: Case, new: Case, document: str) -> Sequence[Section]:
        return tabs.tree_comparison(old, new, document)

    def findings(self, case: Case, document: str) -> Iterable[Finding]:
        return tree_findings(case, document)

    def follow_up(self, document: Document, changes: Sequence[tuple[Row | None, Row]], by: User) -> None:
        if own := [(old, new) for old, new in changes if new.values.get("generated_from")]:
            tree_generator().follow_tree(document, own, by)

    def follow_deletion(self, document: Document, deleted: Sequence[Row], by: User) -> None:
        if generated := [(row, None) for row in deleted if row.values.get("origin")]:
            tree_generator().follow_tree(document, generated, by)

    def catch_up(self, document: Document, by: User) -> None:
        if (details := LiveCase(document.project).row(document.key)) and details.values.get("generated_from"):
            tree_generator().follow_tree(document, [(details, details)], by)

    def calculation_input(self, case: Case, document: str) -> JSON:
        return tree_input(case, document)


class DependenceDiagram(FaultTree):
    name = "dependence_diagram"
    label = "Dependence diagram"
    long_label = "Dependence diagram analysis"
    manual = "fault-trees"
    purpose = "The logic of a fault tree, drawn as blocks in series and in parallel."
    prefix = "DD"
    order = 45
    drawn_as = "blocks"

    def tabs(self) -> Sequence[Tab]:
        return (*tabs.DIAGRAM_TABS, *TABS)

    def sections(self, case: Case, document: str) -> Sequence[Section]:
        return [
            result_section(case, document),
            *calculated_sections(case, document, STUDY),
            *tabs.diagram_sections(case, document),
            *table_sections(case, document),
        ]

    def comparison(self, old: Case, new: Case, document: str) -> Sequence[Section]:
        return tabs.diagram_comparison(old, new, document)
