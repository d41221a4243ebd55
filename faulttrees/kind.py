from assessments.documents.canonical import JSON
from assessments.documents.case import Case
from assessments.documents.kinds import Kind
from faulttrees.methods import TREE_METHOD
from faulttrees.records import CCF_GROUP, EVENT, GATE, TREE
from faulttrees.translation import tree_input


class FaultTree(Kind):
    name = "fault_tree"
    label = "Fault tree"
    long_label = "Fault tree analysis"
    purpose = "Which combinations of failures cause a failure condition, and how probable it is."
    prefix = "FT"
    order = 40
    record_types = (EVENT, GATE, CCF_GROUP)
    details = TREE
    method = TREE_METHOD
    loads_whole = True

    def calculation_input(self, case: Case, document: str) -> JSON:
        return tree_input(case, document)


class DependenceDiagram(FaultTree):
    name = "dependence_diagram"
    label = "Dependence diagram"
    long_label = "Dependence diagram analysis"
    purpose = "The logic of a fault tree, drawn as blocks in series and in parallel."
    prefix = "DD"
    order = 45
