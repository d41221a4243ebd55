from assessments.documents.kinds import Kind
from faulttrees.records import CCF_GROUP, EVENT, GATE, TREE


class FaultTree(Kind):
    name = "fault_tree"
    label = "Fault tree"
    long_label = "Fault tree analysis"
    purpose = "Which combinations of failures cause a failure condition, and how probable it is."
    prefix = "FT"
    order = 40
    record_types = (EVENT, GATE, CCF_GROUP)
    details = TREE
    loads_whole = True


class DependenceDiagram(FaultTree):
    name = "dependence_diagram"
    label = "Dependence diagram"
    long_label = "Dependence diagram analysis"
    purpose = "The logic of a fault tree, drawn as blocks in series and in parallel."
    prefix = "DD"
    order = 45
