"""The editor's requests, as its page sends them."""

from math import expm1

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import etree

from assessments.documents.calculations import calculate_now
from assessments.documents.differences import differences
from assessments.documents.live import LiveCase
from assessments.documents.models import Document
from assessments.documents.snapshots import FrozenCase, freeze
from assessments.documents.undo import undo
from assessments.projects.errors import Conflict
from assessments.reports.contents import read_report
from faulttrees.sharing import other_users
from tests.faulttrees.editor.building import build, logic_of, titles
from tests.steps import add, change, findings, row

LOGIC = ("or", "TOP", ("and", "LEFT", "A", ("or", "INNER", "B", "C")), ("and", "RIGHT", "A", "D"))


class Editor:
    def __init__(self, client, document, logic=None):
        self.client, self.document = client, document
        self.keys = build(document, logic) if logic else {}
        self.address = f"/p/{document.project.slug}/d/{document.key}/drawing"

    def spot(self, names):
        """ "LEFT/A" is A as an input of LEFT."""
        gate, _, key = names.rpartition("/")
        return {"gate": self.keys.get(gate, gate), "key": self.keys.get(key, key)}

    def send(self, command, at="", branch="", **more):
        body = {"command": command, "at": self.spot(at), "branch": self.spot(branch), "view": {"drawn_as": "tree"}}
        return self.client.post(f"{self.address}/change/", body | more, content_type="application/json")

    def do(self, *asked, **more):
        response = self.send(*asked, **more)
        assert response.status_code == 200, response.content
        return response.json()

    def show(self, **view):
        return self.client.post(f"{self.address}/show/", {"drawn_as": "tree"} | view, content_type="application/json")

    def get(self, path, **query):
        return self.client.get(f"{self.address}/{path}/", query)

    def probability(self):
        calculate_now(self.document.project)
        return LiveCase(self.document.project).calculation(self.document.key).output["probability"]


@pytest.fixture
def editor_of(client, team, new_document):
    client.force_login(team.owner)
    client.defaults["HTTP_ACCEPT"] = "application/json"
    return lambda logic=None, kind="fault_tree": Editor(client, new_document(kind), logic)


@pytest.fixture
def tree(editor_of):
    return editor_of(LOGIC)


def test_a_new_input_goes_last_under_a_gate_and_next_to_an_event(tree):
    tree.do("add", "TOP/RIGHT", values={"description": "LAST"})
    tree.do("add", "RIGHT/A", values={"description": "NEXT"})
    assert logic_of(tree.document)[3] == ("and", "RIGHT", "A", "NEXT", "D", "LAST")


def test_an_inhibit_gate_keeps_its_condition_last(editor_of):
    tree = editor_of(("inhibit", "TOP", "FAULT", "CONDITION"))
    tree.do("add", "TOP", values={"description": "NEW"})
    assert logic_of(tree.document)[-1] == "CONDITION"


@pytest.mark.parametrize(
    ("numbers", "model"),
    [
        ({"rate": "1e-5"}, "evident"),
        ({"rate": "1e-5", "check_interval": "100"}, "latent"),
        ({"probability": "0"}, "fixed"),
    ],
)
def test_the_numbers_that_are_typed_give_the_model(tree, numbers, model):
    assert row(tree.document, tree.do("add", "TOP", values=numbers)["spot"]["key"])["model"] == model


def retype(editor, key, **typed):
    """Opens an event's form, and sends its three numbers as the page does. Returns what the form showed."""
    [form] = [place["form"] for place in editor.show().json()["places"] if place["key"] == key]
    editor.do("set", key, values=form | typed)
    return form


def test_the_form_takes_the_rows_of_a_rate_and_a_failure_that_is_never_checked(editor_of, new_document):
    fmea, tree = new_document("fmea"), editor_of()
    for rate in (1e-6, 2e-6):
        add(fmea, "failure_mode", failure_mode="Short", rate=rate)
    tree.do("add", values={"rate": "FM-001, fm-002", "check_interval": "Never", "probability": ""})
    assert tree.probability() == pytest.approx(-expm1(-3e-6 * 100_000))
    change(fmea, "FM-001", failure_mode="Open")
    form = retype(tree, "E-001", check_interval="50")
    assert (form["rate"], form["check_interval"]) == ("FM-001, FM-002", "never")
    assert tree.probability() == pytest.approx(-expm1(-3e-6 * 50))
    assert len(findings(tree.document, "suspect_link")) == 1
    retype(tree, "E-001", rate="1e-4", check_interval="")
    assert tree.probability() == pytest.approx(-expm1(-1e-4 * 5))
    assert "no record FM-009" in tree.send("set", "E-001", values={"rate": "FM-009"}).json()["message"]
    assert tree.send("set", "E-001", values={"rate": "1e-4", "probability": "0.1"}).status_code == 400


def test_a_new_rate_in_the_form_drops_no_check_interval(editor_of):
    tree = editor_of()
    tree.do("add", values={"model": "evident", "rate": 1e-6, "check_interval": 500})
    retype(tree, "E-001", rate="2e-6")
    assert tree.probability() == pytest.approx(-expm1(-2e-6 * 500))


def test_a_move_that_would_make_a_loop_is_refused_with_the_loop(tree):
    refusal = tree.send("move", "LEFT/INNER", "TOP/LEFT")
    assert refusal.status_code == 400
    assert "loop: G-003 INNER → G-002 LEFT → G-003 INNER" in refusal.json()["message"]
    assert logic_of(tree.document) == LOGIC


def test_a_branch_moves_to_another_gate_and_within_its_own(tree):
    tree.do("move", "RIGHT/D", "LEFT/INNER", where="before")
    tree.do("move", "RIGHT/D", "RIGHT/A", where="after")
    assert logic_of(tree.document)[2:] == (("and", "LEFT", "A"), ("and", "RIGHT", ("or", "INNER", "B", "C"), "D", "A"))


def test_a_gate_takes_no_input_twice(tree):
    assert "already" in tree.send("move", "TOP/RIGHT", "LEFT/A").json()["message"]
    assert logic_of(tree.document) == LOGIC


def test_a_change_to_a_gate_that_someone_else_changed_is_a_conflict(tree):
    seen = {tree.keys["LEFT"]: row(tree.document, tree.keys["LEFT"]).version}
    change(tree.document, tree.keys["LEFT"], type="or")
    assert tree.send("remove", "LEFT/A", seen=seen).status_code == 409


def test_deleting_a_branch_spares_what_is_used_elsewhere_and_can_be_undone(tree, team):
    action = tree.do("remove", "TOP/LEFT")["action"]
    assert (titles(tree.document, "gate"), titles(tree.document, "event")) == (["RIGHT", "TOP"], ["A", "D"])
    undo(tree.document.project, action, by=team.owner)
    assert logic_of(tree.document) == LOGIC


def test_deleting_spares_a_gate_that_another_tree_transfers_in(tree, editor_of):
    other = editor_of(("or", "OTHER", "X"))
    other.do("reuse", "OTHER", tree.keys["INNER"])
    tree.do("remove", "TOP")
    assert logic_of(tree.document) is None
    assert logic_of(other.document) == ("or", "OTHER", "X", ("or", "INNER", "B", "C"))


@pytest.mark.parametrize(("new_events", "expected"), [(False, 0.019), (True, 0.019**2)])
def test_a_copy_with_shared_events_is_no_redundancy_and_one_with_new_events_is(editor_of, new_events, expected):
    # A is repeated within the channel, and must be in its copy too: 0.1 * (1 - 0.9**2) = 0.019.
    tree = editor_of(("and", "TOP", ("or", "CHANNEL", ("and", "ONE", "A", "B"), ("and", "TWO", "A", "C"))))
    tree.do("copy", "TOP", "CHANNEL", new_events=new_events)
    assert len(titles(tree.document, "gate")) == 7
    assert tree.probability() == pytest.approx(expected, rel=1e-12)


def test_a_branch_that_is_split_off_keeps_its_keys_and_the_logic(tree, team):
    action = tree.do("split", "TOP/LEFT", values={"title": "The left side"})["action"]
    new = Document.objects.get(title="The left side")
    assert (logic_of(tree.document), logic_of(new)) == (LOGIC, LOGIC[2])
    assert (titles(new, "gate"), titles(new, "event")) == (["INNER", "LEFT"], ["B", "C"])
    places = {place["key"]: place for place in tree.show().json()["places"]}
    assert (places[tree.keys["LEFT"]]["state"], places[tree.keys["LEFT"]]["home"]) == ("transfer", new.key)
    for _ in range(2):
        undone = undo(new.project, action, by=team.owner).action
        assert titles(tree.document, "event") == ["A", "B", "C", "D"]
        assert list(new.project.documents.present()) == [tree.document]
        action = undo(new.project, undone, by=team.owner).action
        assert (logic_of(tree.document), logic_of(new)) == (LOGIC, LOGIC[2])


def test_undoing_a_split_keeps_the_new_document_if_it_has_gained_something(tree, team):
    action = tree.do("split", "TOP/LEFT", values={"title": "The left side"})["action"]
    new = Document.objects.get(title="The left side")
    add(new, "event", description="LATER")
    undo(new.project, action, by=team.owner)
    assert titles(new, "event") == ["LATER"]


def test_a_branch_moves_into_another_tree_with_what_only_it_uses_and_back_by_undo(tree, editor_of, team):
    other = editor_of(("and", "OTHER", "X"))
    other.keys |= tree.keys
    moved = other.do("move", "OTHER", branch="TOP/LEFT")
    after = (("or", "TOP", LOGIC[3]), ("and", "OTHER", "X", LOGIC[2]))
    assert moved["message"] == f"Moved {tree.keys['LEFT']} here from FT-1."
    assert (logic_of(tree.document), logic_of(other.document)) == after
    assert (titles(tree.document, "event"), titles(other.document, "event")) == (["A", "D"], ["B", "C", "X"])
    undone = undo(tree.document.project, moved["action"], by=team.owner).action
    assert (logic_of(tree.document), logic_of(other.document)) == (LOGIC, ("and", "OTHER", "X"))
    assert titles(other.document, "gate") == ["OTHER"]
    undo(tree.document.project, undone, by=team.owner)
    assert (logic_of(tree.document), logic_of(other.document)) == after


def test_a_branch_moved_into_an_empty_tree_is_its_top_and_a_repeated_event_stays_with_its_owner(tree, editor_of):
    other = editor_of()
    other.keys |= tree.keys
    other.do("move", branch="LEFT/INNER")
    other.do("move", "INNER", branch="RIGHT/A")
    assert logic_of(other.document) == ("or", "INNER", "B", "C", "A")
    assert logic_of(tree.document) == ("or", "TOP", ("and", "LEFT", "A"), ("and", "RIGHT", "D"))
    assert titles(other.document, "event") == ["B", "C"]


def test_a_move_between_trees_that_is_refused_changes_neither(tree, editor_of):
    other = editor_of(("and", "OTHER", "X"))
    tree.keys = other.keys = tree.keys | other.keys
    tree.do("reuse", "LEFT/INNER", branch="OTHER")
    before = logic_of(tree.document), titles(tree.document, "gate")
    assert "This would make a loop" in other.send("move", "OTHER", branch="TOP/LEFT").json()["message"]
    Document.objects.filter(pk=tree.document.pk).update(state="in_review")
    assert other.send("move", "OTHER", branch="TOP/RIGHT").json()["code"] == "locked"
    assert (logic_of(tree.document), titles(tree.document, "gate")) == before
    assert logic_of(other.document) == ("and", "OTHER", "X")


def test_an_edit_of_what_has_since_moved_to_another_tree_cannot_be_undone(tree, editor_of, team):
    other = editor_of(("or", "OTHER", "X"))
    added = tree.do("add", "LEFT/INNER", values={"description": "NEW"})
    other.do("move", "OTHER", branch=f"{tree.keys['TOP']}/{tree.keys['LEFT']}")
    with pytest.raises(Conflict, match="handed to another document"):
        undo(tree.document.project, added["action"], by=team.owner)
    assert "NEW" in titles(other.document, "event")


@pytest.mark.parametrize("branch", ["G-003/G-002", "G-003/E-002"], ids=["the covered part", "the rest"])
def test_the_holder_of_a_split_rate_stays_in_its_tree_and_names_the_other(editor_of, branch):
    tree, other = monitored(editor_of), editor_of(("or", "OTHER", "X"))
    other.do("move", "OTHER", branch=branch)
    assert other_users(LiveCase(tree.document.project), "FT-1") == {"E-001": ["FT-2"]}


def test_the_events_grid_and_the_side_panel_name_the_other_trees(tree, client):
    address = f"/p/{tree.document.project.slug}"
    assert "other-owners" not in client.get(f"{address}/d/FT-1/event/").text
    tree.do("split", "TOP/LEFT", values={"title": "The left side"})
    assert f'2 in <a href="{address}/d/FT-2/event/">FT-2</a>' in client.get(f"{address}/d/FT-1/event/").text
    panel = client.get(f"{address}/r/{tree.keys['B']}/panel/").text
    assert panel.index("is also used in FT-1. A change here") < panel.index("Typed rate")
    assert "is also used in" not in client.get(f"{address}/r/{tree.keys['D']}/panel/").text


def test_the_side_panel_has_open_what_the_model_needs(tree, client):
    def open_fields():
        form = client.get(f"/p/{tree.document.project.slug}/r/{tree.keys['A']}/panel/").context["form"]
        return [field.column.name for field in form.first]

    assert "exposure" not in open_fields()
    change(tree.document, tree.keys["A"], model="exposed")
    assert "exposure" in open_fields()


def test_a_group_that_nobody_has_described_says_what_its_type_does(editor_of):
    blocks = editor_of(("and", "TOP", "A", "B"), "dependence_diagram")
    group = blocks.do("add", "TOP/A", where="series", values={"description": "C"})["spot"]["gate"]
    blocks.do("set", f"TOP/{group}", values={"type": "and"})
    blocks.do("set", "TOP", values={"type": "or"})
    assert logic_of(blocks.document) == ("or", "TOP", ("and", "All of these fail", "A", "C"), "B")


def test_a_gate_has_the_greatest_importance_under_it(editor_of):
    tree = editor_of(("or", "TOP", "A", ("and", "BOTH", "B", ("or", "EITHER", "C", "D"))))
    top = tree.probability()
    importance = {name: tree.get("figures").json()["importance"][key][0] for name, key in tree.keys.items()}
    assert top == pytest.approx(1 - 0.9 * (1 - 0.1 * 0.19))
    assert importance["BOTH"] == pytest.approx(1 - 0.1 / top)
    assert importance["EITHER"] == pytest.approx(1 - (1 - 0.9 * 0.99) / top)


def test_a_drawing_says_that_its_top_event_is_evident(tree):
    tree.probability()
    assert "evident" not in tree.get("figures").json()["basis"]
    change(tree.document, tree.document.key, evident_top=True)
    tree.probability()
    assert "The top event is evident" in tree.get("figures").json()["basis"]


def test_the_grid_names_the_other_trees_that_rest_on_an_event_and_no_release_is_outdated_by_them(tree, editor_of):
    calculate_now(tree.document.project)
    released = FrozenCase(freeze(LiveCase(tree.document.project), "FT-1", read_report))
    second, third = editor_of(("or", "SECOND", "X")), editor_of(("or", "THIRD", "Y"))
    second.do("reuse", "SECOND", branch=tree.keys["INNER"])
    third.do("reuse", "THIRD", branch=second.keys["SECOND"])
    third.do("reuse", "THIRD", branch=tree.keys["D"])
    worked = tree.client.get("/p/brakes/d/FT-1/grid/event/worked/").json()
    users = {name: worked[tree.keys[name]]["cells"]["also_used_in"].get("text") for name in "ABCD"}
    assert users == {"A": None, "B": "FT-2, FT-3", "C": "FT-2, FT-3", "D": "FT-3"}
    assert differences(released, LiveCase(tree.document.project)) == []


def test_what_is_added_beside_an_inhibit_gates_condition_does_not_become_the_condition(editor_of):
    tree = editor_of(("inhibit", "TOP", "FAULT", "CONDITION"))
    tree.do("add", "TOP/CONDITION", values={"description": "NEW"})
    assert logic_of(tree.document) == ("inhibit", "TOP", "FAULT", "NEW", "CONDITION")


def test_an_event_is_developed_into_a_gate_unless_it_is_repeated(tree):
    tree.do("replace", "RIGHT/D", record="gate", values={"type": "and"})
    assert logic_of(tree.document)[3] == ("and", "RIGHT", "A", ("and", "D"))
    assert "also used by G-002" in tree.send("replace", "RIGHT/A", record="gate").json()["message"]


def test_a_gate_inserted_above_the_top_is_the_new_top(tree):
    tree.do("insert_above", "TOP", values={"description": "HIGHER", "type": "and"})
    assert logic_of(tree.document) == ("and", "HIGHER", LOGIC)


def test_blocks_join_in_series_and_in_parallel(editor_of):
    diagram = editor_of(kind="dependence_diagram")
    spot = {"gate": "", "key": ""}
    for name, where in [("A", "series"), ("B", "series"), ("C", "parallel"), ("D", "parallel")]:
        spot = diagram.do("add", "{gate}/{key}".format(**spot), where=where, values={"description": name})["spot"]
    assert logic_of(diagram.document) == ("or", "A document", "A", ("and", "All of these fail", "B", "C", "D"))


MONITORED = {
    "function": "X",
    "function_rate": "1e-5",
    "coverage": "90 %",
    "monitor": "M",
    "monitor_rate": "2e-6",
    "test_coverage": "0.95",
    "test_interval": "100",
    "monitor_interval": "20000",
}


def undetected(rate, coverage=0.9, tested=0.95):
    missed, covered = -expm1(-(1 - coverage) * rate * 5), -expm1(-coverage * rate * 5)
    blind = -expm1(-tested * 2e-6 * 100 - (1 - tested) * 2e-6 * 20_000)
    return pytest.approx(missed + (1 - missed) * covered * blind, rel=1e-9)


def monitored(editor_of, **answers):
    """E-001 is covered and E-002 missed; of the monitor, E-003 is found and E-004 missed."""
    tree = editor_of()
    tree.do("monitor", values=MONITORED | answers)
    return tree


def test_the_monitored_function_splits_both_rates_and_follows_a_linked_one(editor_of):
    library, tree = editor_of().document, editor_of()
    source = add(library, "event", description="Source", rate=1e-5)
    tree.do("monitor", values=MONITORED | {"function_rate": source})
    assert tree.probability() == undetected(1e-5)
    change(library, source, rate=3e-5)
    assert tree.probability() == undetected(3e-5)
    assert findings(tree.document, "mode_counted_twice") == []


@pytest.mark.parametrize(("coverage", "tested", "events"), [(1, 0.95, 3), (0.9, 1, 3), (1, 0, 2)])
def test_the_monitored_function_has_no_event_for_a_share_of_nothing(editor_of, coverage, tested, events):
    tree = monitored(editor_of, coverage=str(coverage), test_coverage=str(tested))
    assert len(titles(tree.document, "event")) == events
    assert tree.probability() == undetected(1e-5, coverage, tested)


def test_what_a_monitor_misses_follows_the_rate_and_the_coverage(editor_of):
    tree = monitored(editor_of)
    places = {
        place["key"]: place["form"] for place in tree.do("set", "E-001", values={"rate": "1e-4"})["shown"]["places"]
    }
    assert (places["E-001"]["share"], places["E-002"]["rate"]) == ("0.9", "rest of E-001")
    assert tree.probability() == undetected(1e-4)
    assert all(line in tree.show().json()["markup"] for line in ("λ 9e-5 /h", "90 % of 1e-4 /h", "λ 1e-5 /h"))
    tree.do("set", "E-001", values={"share": "50 %"})
    tree.do("set", "E-003", values={"share": "0.8"})
    assert tree.probability() == undetected(1e-4, 0.5, 0.8)


def test_a_rate_typed_over_a_rest_is_the_rate_used_until_the_rest_is_named_again(editor_of):
    tree = monitored(editor_of)
    assert "λ 2e-7 /h" in tree.do("set", "E-002", values={"rate": "2e-7"})["shown"]["markup"]
    tree.do("set", "E-002", values={"rate": "Rest of e-001"})
    assert tree.probability() == undetected(1e-5)


@pytest.mark.parametrize(
    ("key", "cells", "gap"),
    [
        ("E-002", {"rate": 1e-4}, "so “Typed rate” must be empty"),
        ("E-002", {"share": 0.5}, "so “Share of the rate” must be empty"),
        ("E-001", {"share": ""}, "which needs a rate and a share of its own"),
        ("E-001", {"rate": ""}, "which is unknown"),
    ],
)
def test_a_rest_that_cannot_be_worked_out_is_unknown(editor_of, key, cells, gap):
    tree = monitored(editor_of)
    change(tree.document, key, **cells)
    assert f"E-002 has the rest of the rate of E-001, {gap}." in [
        one.message for one in findings(tree.document, "no_data")
    ]
    assert tree.probability() is None


def test_a_copy_of_a_monitored_function_has_the_rest_of_its_own_rate_and_is_deleted_whole(editor_of):
    tree = monitored(editor_of)
    top = tree.do("insert_above", "G-003", values={"description": "Both", "type": "and"})["spot"]["key"]
    copy = tree.do("copy", top, branch="G-003", new_events=True)["spot"]["key"]
    change(tree.document, "E-001", rate=1e-4)
    assert tree.probability() == pytest.approx(undetected(1e-4).expected * undetected(1e-5).expected, rel=1e-9, abs=0)
    assert tree.do("remove", f"{top}/{copy}")["message"] == f"Deleted {copy} and 6 under it."


def test_the_form_changes_the_rate_of_a_rarer_model_and_keeps_that_model(editor_of):
    tree = editor_of(("or", "TOP", "A"))
    change(tree.document, tree.keys["A"], model="exposed", probability="", rate=1e-6, exposure="30 min")
    assert tree.show().json()["places"][1]["form"] == {"description": "A", "rate": "1e-6"}
    tree.do("set", "TOP/A", values={"rate": "4e-3"})
    assert tree.probability() == pytest.approx(-expm1(-2e-3))


def test_the_wizard_names_each_wrong_answer_and_adds_nothing(tree):
    problems = tree.send("monitor", "TOP", values=MONITORED | {"coverage": "90", "test_interval": ""}).json()[
        "problems"
    ]
    assert [problem["column"] for problem in problems] == ["coverage", "test_interval"]
    assert logic_of(tree.document) == LOGIC


def test_a_shared_event_is_changed_where_it_is_owned_and_not_while_that_is_under_review(tree, editor_of):
    other = editor_of(("or", "OTHER", "X"))
    other.do("reuse", "OTHER", tree.keys["B"])
    other.do("set", tree.keys["B"], values={"description": "Renamed"})
    assert "Renamed" in titles(tree.document, "event")
    Document.objects.filter(pk=tree.document.pk).update(state="in_review")
    assert other.send("set", tree.keys["B"], values={"description": "Again"}).json()["code"] == "locked"


def test_figures_are_stale_after_an_edit_and_left_out_of_the_file(tree):
    def in_file():
        return etree.fromstring(tree.get("download").content).xpath("//*[@class='figure']/text()")

    calculate_now(tree.document.project)
    current = tree.get("figures").json()
    # A and one of B, C and D: 0.1 * (1 - 0.9**3).
    assert (current["stale"], current["figures"][tree.keys["TOP"]], in_file()[0]) == (False, "0.0271", "0.0271")
    tree.do("set", "D", values={"probability": "0.5"})
    old = tree.get("figures").json()
    assert (old["stale"], old["importance"], old["cutSets"], in_file()) == (True, {}, [], [])


def wide_logic(count):
    return ("or", "TOP", *(("and", f"G{n}", *(f"E{n}.{m}" for m in range(10))) for n in range(count)))


def test_a_large_tree_opens_folded_and_a_search_unfolds_what_it_finds(editor_of):
    tree = editor_of(wide_logic(30))
    hidden = tree.keys["E29.9"]
    assert hidden not in tree.show().json()["markup"]
    assert tree.get("find", q="e29.9").json() == {"keys": [hidden]}
    assert hidden in tree.show(reveal=hidden).json()["markup"]
    assert len(tree.show(everything=True).json()["places"]) == 331


def test_an_edit_takes_no_more_queries_in_a_large_tree_than_in_a_small_one(editor_of):
    counts = []
    for tree in (editor_of(wide_logic(2)), editor_of(wide_logic(30))):
        with CaptureQueriesContext(connection) as queries:
            tree.do("add", "TOP/G0", values={"description": "NEW"})
        counts.append(len(queries))
    assert counts[1] <= counts[0]


def test_a_record_outside_the_tree_is_listed_and_can_be_shown(tree):
    loose = add(tree.document, "event", description="Pasted from a worksheet")
    assert [one["key"] for one in tree.get("figures").json()["loose"]] == [loose]
    assert tree.show(reveal=loose).json()["focus"] == loose


def test_a_reader_may_look_but_not_change_and_an_outsider_finds_nothing(tree, client, team):
    def statuses(user):
        client.force_login(user)
        looks = [tree.show(), *map(tree.get, ("figures", "find", "download"))]
        changes = [
            tree.send(command, "TOP/LEFT", values={"description": "x"}) for command in ("remove", "set", "split")
        ]
        return {one.status_code for one in looks}, {one.status_code for one in changes}

    assert statuses(team.reader) == ({200}, {403})
    assert statuses(team.outsider) == ({404}, {404})


@pytest.mark.parametrize(
    "command", ["add", "set", "reuse", "move", "copy", "remove", "insert_above", "replace", "make_top", "split"]
)
def test_a_change_that_names_no_gate_or_event_is_refused(tree, command):
    for name in ("", "G-999", "FT-1", "G-999/G-998"):
        assert tree.send(command, name, name, values={"description": "x"}).status_code in (400, 409)
    assert logic_of(tree.document) == LOGIC
