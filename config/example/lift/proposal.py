"""An open proposal for six lift units in place of eight."""

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Delete, Edit, Set
from assessments.documents.services.editing import edit
from assessments.projects.models import Project
from assessments.proposals.opening import open_proposal, remark_on
from config.example.author import Author
from config.example.lift.system_model import pairs

DROPPED = ("lift7", "lift8")
# Opposite units still share a bus. Bus 4 is left to back up bus 2.
SUPPLIES = {"lift4.power": "bus1.out", "lift5.power": "bus2.out", "lift6.power": "bus3.out"}
RULES = {
    # Any three of the six hold two that are neighbours, or two that have one unit between them.
    "no_lift": f"{pairs(6, apart=1)} or {pairs(6, apart=2)}",
    "neighbours": pairs(6, apart=1),
}


def _drop_what_is_left_of_them(copy: Project, author: Author) -> None:
    case, ssa, zsa = LiveCase(copy), author.keys["@ssa"], author.keys["@zsa"]
    tasks = (row for row in case.all_rows(ssa) if row.type_name == "maintenance_task")
    edits = [Set(row.key, row.version, {"finds": [key for key in row["finds"] if case.row(key)]}) for row in tasks]
    edit(copy.documents.get(key=ssa), edits, by=author.analyst)
    pylons = {author.keys[f"@zone30{name[-1]}"] for name in DROPPED}
    gone = (
        row
        for row in case.all_rows(zsa)
        if pylons & {row.key, *row.values.get("about", ()), *row.values.get("zone", ())}
    )
    edit(copy.documents.get(key=zsa), [Delete(row.key, row.version, True) for row in gone], by=author.analyst)


def propose_six_units(author: Author) -> None:
    proposal = open_proposal(
        author.project,
        "Six lift units",
        by=author.analyst,
        description="Two units fewer would save weight and cost. Six can hover with one unit lost, or with two "
        "opposite ones, but with no other pair. The rates are left as they are, though each unit would work harder. "
        "The FHA's assumption and the common mode analysis are not redone yet.",
    )
    model = proposal.copy.documents.get(key=author.keys["@model"])
    edits: list[Edit] = []
    for row in author.rows(author.document("@model"), "connection"):
        if row["target"].startswith(DROPPED):
            edits.append(Delete(row.key, row.version))
        elif row["target"] in SUPPLIES:
            edits.append(Set(row.key, row.version, {"source": SUPPLIES[row["target"]]}))
    for row in author.rows(author.document("@model"), "block"):
        if row["name"] in DROPPED:
            edits.append(Delete(row.key, row.version, despite_dependents=True))
    for row in author.rows(author.document("@model"), "system_condition"):
        if row["name"] in RULES:
            edits.append(Set(row.key, row.version, {"rule": RULES[row["name"]]}))
    edit(model, edits, by=author.analyst)
    _drop_what_is_left_of_them(proposal.copy, author)
    remark_on(
        proposal,
        "Fewer units fail less often, but two failures now end the hover where it took three. I cannot support this.",
        by=author.approver,
    )
