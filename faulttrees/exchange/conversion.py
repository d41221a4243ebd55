"""Makes a dependence diagram of a fault tree, or the reverse. The gates are copied and the events stay the same."""

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add, Edit, Set
from assessments.documents.database.actions import acting
from assessments.documents.models import Document
from assessments.documents.services.editing import edit
from assessments.documents.services.lifecycle import create_document
from assessments.projects.errors import Refused
from assessments.projects.models import User
from faulttrees.analysis.structure import is_gate, tree_gaps, tree_nodes
from faulttrees.columns import GATE_TYPES

OTHER_KIND = {"fault_tree": "dependence_diagram", "dependence_diagram": "fault_tree"}


def convert(document: Document, *, by: User) -> Document:
    """The original stays as it is. Transfers to other documents remain transfers."""
    if document.kind_name not in OTHER_KIND:
        raise Refused(f"{document.key} is neither a fault tree nor a dependence diagram.")
    with acting(document.project, by, reason=f"Converted from {document.key}") as action:
        case, kind = LiveCase(action.project), OTHER_KIND[document.kind_name]
        if gaps := tree_gaps(case, document.key):
            raise Refused(f"Finish {document.key} first: {gaps[0][1]}")
        gates = [row for row in reversed(tree_nodes(case, document.key).values()) if is_gate(row)]
        if kind == "dependence_diagram" and (negating := [row for row in gates if row["type"] in ("not", "xor")]):
            gate = negating[0]
            raise Refused(f"{gate.key} is of the type {GATE_TYPES[gate['type']]}, which blocks cannot show.")
        refs = {row.key: f"@{row.key}" for row in gates if row.document == document.key}
        edits: list[Edit] = []
        for gate in (row for row in gates if row.key in refs):
            values = {name: gate[name] for name in gate.type.table_columns}
            values["inputs"] = [refs.get(key, key) for key in gate["inputs"]]
            values["shared"] = [refs.get(key, key) for key in gate["shared"]]
            edits.append(Add("gate", values, ref=refs[gate.key]))
        details = case.row(document.key)
        assert details is not None
        converted = create_document(action.project, kind, title=document.title, description=document.description, by=by)
        settings = {name: details[name] for name in (*details.type.table_columns, "generated_from")}
        edits.append(Set(converted.key, 1, settings | {"top": [refs.get(gates[0].key, gates[0].key)]}))
        edit(converted, edits, by=by)
        return converted
