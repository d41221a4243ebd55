import math
from pathlib import Path

from assessments.documents.cases.live import LiveCase
from assessments.documents.core.edits import Add
from assessments.documents.exchange.importing import import_document, read_files
from assessments.documents.exchange.uploads import Upload
from assessments.documents.services.editing import edit
from assessments.documents.services.lifecycle import name_signers
from assessments.signoff.releases import current_revisions
from assessments.systems.filling import take_in
from faulttrees.systemmodel.following import make_trees
from tests.signing import release
from tests.steps import change, row
from tests.systems.building import SafetyCase, condition

CASES = Path(__file__).parents[1] / "faulttrees" / "system" / "cases"


def lost(rate, hours=5):
    return -math.expm1(-rate * hours)


def imported(project, by, source):
    """From the name of a case, or from the text form itself."""
    content = source.encode() if "\n" in source else (CASES / f"{source}.toml").read_bytes()
    read = read_files(project, "system_model", [Upload("model.toml", content)], {})
    return import_document(project, "system_model", read, by=by)


def key_of(document, type_name, **cells):
    rows = LiveCase(document.project).all_rows(document.key)
    [key] = [row.key for row in rows if row.type_name == type_name and cells.items() <= row.values.items()]
    return key


PUMPS = """
connections = ["pump1.out -> line.feed", "pump2.out -> line.feed"]

[blocks]
pump1 = "pump"
pump2 = "pump"
line = "manifold"

[conditions]
dry = "line.out.lost"

[types.pump]
carries = "pressure"
outputs = ["out"]
modes.stops = { rate = 1e-5, causes = "lost" }

[types.manifold]
carries = "pressure"
inputs = ["feed"]
outputs = ["out"]
rules."out.lost" = "all(feed.lost)"
"""


class Modelled(SafetyCase):
    """FC-001, with the tree of the model's only condition as the evidence of AS-001."""

    def __init__(self, new_document, model):
        self.model, self.project, self.owner = model, model.project, model.owner
        self.fha, self.ssa = map(new_document, ("fha", "ssa"))
        condition(self.fha)
        [self.tree] = make_trees(model, by=self.owner)
        [self.top] = row(self.tree, self.tree.key)["top"]
        self.mode = key_of(model, "block_mode")
        take_in(self.ssa, self.fha.key, by=self.owner)
        change(self.ssa, "AS-001", evidence=self.tree.key)

    def add_pump(self, name="pump3", by=None):
        block = Add("block", {"name": name, "block_type": "pump"})
        return edit(
            self.model,
            [block, Add("connection", {"source": f"{name}.out", "target": "line.feed"})],
            by=by or self.owner,
        )

    def release(self, team):
        """The SSA with all beneath it. Returns the revisions by key."""
        for document in (self.model, self.tree):
            document.refresh_from_db()
            signers = {"owner": team.owner, "approver": team.approver, "authorizer": team.authorizer}
            name_signers(document, **signers, version=document.version, by=team.owner)
        release(self.ssa)
        self.model.refresh_from_db()
        return current_revisions(self.project)

    @property
    def shown(self):
        self.calculate()
        return self.judgement.verdict, self.judgement.evidence.per_flight
