"""The diagram and outline editors, with keyboard and mouse."""

import re
import time

import pytest
from playwright.sync_api import expect

from assessments.documents.live import LiveCase
from tests.browser.diagram import Diagram
from tests.faulttrees.editor.building import build, logic_of, titles
from tests.steps import add, change

pytestmark = pytest.mark.browser

LOGIC = ("or", "TOP", ("and", "LEFT", "A", ("or", "INNER", "B", "C")), ("and", "RIGHT", "A", "D"))


@pytest.fixture
def open_diagram(visit, team):
    return lambda document, tab="diagram/": Diagram(visit(team.owner, f"{document.get_absolute_url()}{tab}"))


def test_a_tree_of_fifteen_events_is_built_by_keyboard_alone(new_document, open_diagram):
    tree = new_document("fault_tree")
    diagram = open_diagram(tree)
    # Typed straight through, without waiting for the server.
    diagram.type("gLoss of braking\n")
    for channel in range(1, 6):
        diagram.type(f"aLane {channel}\n")
        for part in range(1, 4):
            diagram.type(f"ePart {part}\t\t\t0.{channel}\n")
        diagram.press("Home")
    expected = 1 - (1 - 0.1**3) * (1 - 0.2**3) * (1 - 0.3**3) * (1 - 0.4**3) * (1 - 0.5**3)
    diagram.expect_figure("G-001", f"{expected:.3g}")
    assert LiveCase(tree.project).calculation(tree.key).output["probability"] == pytest.approx(expected, rel=1e-12)

    diagram.press("ArrowDown", "ArrowDown", "ArrowRight")
    diagram.type("\nRenamed\t\t\ta lot\n")
    expect(diagram.page.locator(".short-form .field-error")).to_contain_text("a lot")
    diagram.type("1\n")
    expect(diagram.place("G-001").locator(".figure")).to_contain_text("stale")
    diagram.expect_figure("G-002", "0.01")
    expect(diagram.place("E-002")).to_contain_text("Renamed")
    diagram.press("Control+z")
    diagram.expect_figure("G-002", "1e-3")
    diagram.press("Control+y")
    diagram.expect_figure("G-002", "0.01")


def test_branches_are_dragged_cut_copied_and_deleted(new_document, open_diagram):
    tree = new_document("fault_tree")
    keys = build(tree, LOGIC)
    diagram = open_diagram(tree)
    diagram.box(keys["LEFT"]).drag_to(diagram.box(keys["INNER"]), force=True)
    expect(diagram.page.locator(".toasts")).to_contain_text("This would make a loop")
    diagram.box(keys["INNER"]).drag_to(diagram.box(keys["RIGHT"]), force=True)
    expect(diagram.place(keys["INNER"], keys["RIGHT"])).to_be_visible()
    diagram.press("Shift+ArrowLeft", "ArrowRight", "Control+x", "Home", "Control+v", "ArrowLeft", "ArrowLeft", "t")
    diagram.choose("Priority AND")
    diagram.press("ArrowDown", "Delete")
    expect(diagram.page.locator(".toasts")).to_contain_text("It stays where else it is used")
    diagram.click(keys["INNER"])
    diagram.press("Control+c", "Home", "ArrowDown", "Control+v")
    diagram.choose("A copy with new events")
    diagram.expect_selected("G-005")
    inner = ("or", "INNER", "B", "C")
    assert logic_of(tree) == ("or", "TOP", ("priority_and", "LEFT", inner), ("and", "RIGHT", "A", inner), "D")


def test_a_transfer_leads_both_ways_and_a_shared_event_names_the_other_tree(new_document, open_diagram):
    tree = new_document("fault_tree")
    keys = build(tree, LOGIC)
    diagram = open_diagram(tree, f"diagram/?select={keys['LEFT']}")
    diagram.enter("x", "The left side")
    diagram.place(keys["LEFT"]).locator(".symbol.follow").click()
    expect(diagram.page.locator("h1")).to_contain_text("FT-2 The left side")
    diagram.click(keys["A"])
    diagram.press("Enter")
    expect(diagram.page.locator(".short-form")).to_contain_text("E-001 is also used in FT-1")
    diagram.press("Escape", "u", "b")
    expect(diagram.page.locator("h1")).to_contain_text("FT-1")
    diagram.expect_selected(keys["LEFT"])


def test_a_cut_set_lights_its_path_and_a_change_elsewhere_shows_by_itself(new_document, open_diagram):
    tree = new_document("fault_tree")
    keys = build(tree, LOGIC)
    diagram = open_diagram(tree, f"diagram/?cut_set={keys['A']},{keys['B']}")
    path = [keys[name] for name in ("TOP", "LEFT", "A", "INNER", "B")]
    expect(diagram.page.locator(".place.lit .key")).to_have_text(path)
    diagram.page.get_by_label("Highlight").select_option("Importance")
    diagram.expect_figure(keys["A"], "FV 1")
    change(tree, keys["A"], probability=1)
    diagram.expect_figure(keys["TOP"], "0.271")


@pytest.mark.once
def test_highlights_reach_into_a_transfer(new_document, open_diagram):
    tree = new_document("fault_tree")
    keys = build(tree, LOGIC)
    diagram = open_diagram(tree, f"diagram/?select={keys['INNER']}")
    diagram.enter("x", "The inner part")
    diagram.page.get_by_label("Highlight").select_option("Importance")
    diagram.expect_figure(keys["INNER"], f"max FV {1 - 0.19 / 0.271:.2g}")
    diagram.expect_figure(keys["LEFT"], "0.019")
    diagram.page.get_by_label("Highlight").select_option(f"{keys['A']},{keys['C']}")
    expect(diagram.place(keys["INNER"])).to_contain_class("lit")
    diagram.place(keys["INNER"]).locator(".symbol.follow").click()
    expect(diagram.page.locator("#highlight-note")).to_contain_text("this tree's part in the cut set of FT-1")
    expect(diagram.page.locator(".place.lit .key")).to_have_text([keys["INNER"], keys["C"]])
    diagram.press("b")
    expect(diagram.page.locator("#highlight-note")).to_contain_text("the path to the top event")


@pytest.mark.once
def test_a_branch_is_cut_into_another_tree_and_taken_back_after_a_look_at_the_results(new_document, open_diagram):
    tree, other = new_document("fault_tree"), new_document("fault_tree")
    keys = build(tree, LOGIC)
    build(other, ("or", "OTHER", "X"))
    diagram = open_diagram(tree)
    diagram.click(keys["RIGHT"])
    diagram.press("Control+x")
    expect(diagram.page.locator(".toasts")).to_contain_text("Cut")
    diagram.page.goto(f"{other.get_absolute_url()}diagram/")
    Diagram(diagram.page).press("Control+v")
    diagram.choose(f"Move {keys['RIGHT']} here from FT-1")
    diagram.expect_selected(keys["RIGHT"])
    assert (logic_of(tree), logic_of(other)) == (LOGIC[:3], ("or", "OTHER", "X", LOGIC[3]))
    for tab in ("Results", "Outline"):
        diagram.page.locator(".tabs").get_by_role("link", name=tab).click()
    Diagram(diagram.page).page.get_by_role("button", name="Undo").click()
    expect(diagram.place(keys["RIGHT"])).to_have_count(0)
    assert (logic_of(tree), logic_of(other)) == (LOGIC, ("or", "OTHER", "X"))


def test_the_outline_folds_finds_and_links_a_rate(new_document, open_diagram):
    tree = new_document("fault_tree")
    keys = build(tree, LOGIC)
    add(new_document("fault_tree"), "event", description="Pump seizes", rate=2e-5)
    outline = open_diagram(tree, "outline/")
    outline.press("ArrowDown", "ArrowLeft")
    expect(outline.page.get_by_role("treeitem")).to_have_count(5)
    outline.type(f"/{keys['C']}\n")
    outline.expect_selected(keys["C"])
    outline.press("Escape")
    outline.pick("l", "Pump")
    expect(outline.place(keys["C"])).to_contain_text("λ 2e-5 /h")


def test_the_keys_lead_into_the_side_panel_and_back(new_document, open_diagram):
    tree = new_document("fault_tree")
    build(tree, ("and", "TOP", "A", "B"))
    diagram = open_diagram(tree)
    diagram.click("G-001")
    expect(diagram.page.locator("#panel [name=description]")).to_have_value("TOP")
    # Typed before the panel has the event: as commands, these keys would change the tree.
    diagram.page.route("**/E-001/panel/", lambda route: (time.sleep(0.2), route.continue_()))
    diagram.press("ArrowDown", "d", "Backspace")
    diagram.type("Mistyped")
    description = diagram.page.locator("#panel [name=description]")
    expect(description).to_have_value(re.compile("Mistyped"))
    diagram.press("Escape")
    expect(description).to_have_value("A")
    expect(description).to_be_focused()
    diagram.press("Escape", "ArrowRight")
    diagram.expect_selected("E-002")
    # The form must bring back the gate's own type, and not the first in its list.
    diagram.press("Home")
    diagram.type("\nRenamed\n")
    expect(diagram.place("G-001")).to_contain_text("Renamed")
    assert logic_of(tree) == ("and", "Renamed", "A", "B")


def test_blocks_are_added_in_series_and_in_parallel(new_document, open_diagram):
    diagram = open_diagram(new_document("dependence_diagram"))
    diagram.type("sPedal\t\t\t0.1\nsGreen\t\t\t0.2\npBlue\t\t\t0.3\n")
    diagram.expect_figure("G-001", f"{1 - 0.9 * (1 - 0.2 * 0.3):.3g}")
    diagram.press("ArrowUp")
    diagram.expect_selected("E-002")
    diagram.press("ArrowLeft")
    diagram.expect_selected("E-001")


DRAWN = """() => [...document.querySelectorAll("#canvas *")].map((one) => [
  one.children.length ? "" : one.textContent,
  Object.fromEntries([...one.attributes].map(({ name, value }) => [name, value.split(" ").sort()])),
])"""


@pytest.mark.once
@pytest.mark.parametrize("tab", ["diagram/", "diagram/?style=blocks", "outline/"])
def test_a_page_that_has_followed_edits_is_the_page_loaded_anew(new_document, open_diagram, tab):
    tree = new_document("fault_tree")
    keys = build(tree, LOGIC)
    diagram = open_diagram(tree, tab)
    untouched = diagram.place(keys["C"]).element_handle()
    diagram.click(keys["RIGHT"])
    diagram.press("Shift+ArrowUp" if tab == "outline/" else "Shift+ArrowLeft")
    diagram.click(keys["D"])
    diagram.press("Delete")
    expect(diagram.place(keys["D"])).to_have_count(0)
    change(tree, keys["B"], description="Brake", probability=0.5)
    diagram.expect_figure(keys["INNER"], "0.55")
    expect(diagram.place(keys["B"])).to_contain_text("Brake")
    diagram.press("Home")
    diagram.expect_selected(keys["TOP"])
    assert logic_of(tree)[2] == ("and", "RIGHT", "A") and untouched.evaluate("box => box.isConnected")
    followed = diagram.page.evaluate(DRAWN)
    diagram.page.reload()
    diagram.expect_figure(keys["INNER"], "0.55")
    assert followed == diagram.page.evaluate(DRAWN)


def held_back(page, address):
    """Requests to the address wait until the function that this returns is called."""
    held = []
    page.route(address, lambda route: held.append(route))

    def release():
        while not held:
            page.wait_for_timeout(20)
        for route in held:
            route.continue_()
        page.unroute(address)

    return release


@pytest.mark.once
def test_an_edit_marks_the_side_panels_result_stale_before_the_server_does(new_document, open_diagram):
    diagram = open_diagram(new_document("fault_tree"))
    diagram.type("gTop\neOne\t\t\t0.5\neTwo\t\t\t0.5\n")
    diagram.press("Home")
    diagram.expect_figure("G-001", "0.75")
    result = diagram.page.locator('#panel [data-record="G-001"] .worked-out')
    done = diagram.page.get_by_text("Calculation done")
    expect(result).to_have_text("0.75")
    expect(done).to_be_visible()
    release = held_back(diagram.page, re.compile("/(panel|state)/"))
    diagram.press("t")
    diagram.choose("XOR")
    expect(result).to_have_css("font-style", "italic")
    assert result.evaluate("one => getComputedStyle(one, '::after').content") == '" stale"'
    expect(done).to_be_hidden()
    release()
    expect(result).to_have_text("0.5")
    expect(result).to_have_css("font-style", "normal")
    expect(done).to_be_visible()

    # An answer so late that the pulse has nothing more to tell leaves no mark behind.
    late = []
    diagram.page.route("**/change/", lambda route: late.append((route, route.fetch())))
    diagram.press("t")
    diagram.choose("AND")
    expect(result).to_have_text("0.25")
    expect(done).to_be_visible()
    late[0][0].fulfill(response=late[0][1])
    diagram.expect_figure("G-001", "0.25")
    expect(result).to_have_css("font-style", "normal")
    expect(done).to_be_visible()


@pytest.mark.once
def test_a_slow_side_panel_is_marked_stale_and_holds_up_nothing_while_another_person_edits(new_document, open_diagram):
    tree = new_document("fault_tree")
    keys = build(tree, ("or", "TOP", "A", ("and", "BOTH", "B", "C")), 0.5)
    diagram = open_diagram(tree)
    diagram.click(keys["BOTH"])
    diagram.press("Space", "Home")
    heading, result = diagram.page.locator("#panel h2"), diagram.page.locator("#panel .worked-out").last
    expect(result).to_have_text("0.625")
    diagram.expect_figure(keys["TOP"], "0.625")
    held = []
    diagram.page.route("**/panel/", lambda route: held.append(route))

    # B is folded away, so only the figures tell of this edit.
    change(tree, keys["B"], probability=1)
    diagram.expect_figure(keys["TOP"], "0.75")
    expect(result).to_have_text("0.625")
    expect(result).to_have_css("font-style", "italic")

    # The page goes on polling, however long the panel takes.
    change(tree, keys["A"], description="Renamed")
    expect(diagram.place(keys["A"])).to_contain_text("Renamed")
    for _ in range(3):
        diagram.page.wait_for_event("request", lambda request: "/pulse/" in request.url)
    diagram.expect_figure(keys["TOP"], "0.75")

    # The answer for a new selection is drawn although a change overtook it, and stays marked until the next.
    diagram.page.route("**/pulse/**", lambda route: route.abort())
    with diagram.page.expect_request(f"**/{keys['BOTH']}/panel/"):
        diagram.click(keys["BOTH"])
    change(tree, keys["C"], probability=0.2)
    diagram.press("*")
    expect(diagram.place(keys["C"])).to_contain_text("p 0.2")
    held[-1].continue_()
    expect(heading).to_have_text("BOTH")
    expect(diagram.page.locator("#panel")).to_contain_class("behind")
    diagram.page.unroute_all()
    expect(diagram.page.locator("#panel")).not_to_contain_class("behind")
    expect(result).to_have_text("0.2")


@pytest.mark.once
def test_keys_wait_for_a_slow_side_panel_and_a_slow_search(new_document, open_diagram):
    tree = new_document("fault_tree")
    keys = build(tree, ("or", "TOP", "A"))
    fmea = new_document("fmea")
    modes = [add(fmea, "failure_mode", failure_mode=words, rate=1e-5) for words in ("Leaks", "Seizes")]
    diagram = open_diagram(tree, f"diagram/?select={keys['TOP']}")
    gate_type = diagram.page.locator("#panel").get_by_label("Type", exact=True)
    # Without its pulse, the page hears of no change by itself.
    diagram.page.route("**/pulse/**", lambda route: route.abort())
    with diagram.page.expect_response("**/edits/"):
        gate_type.select_option(label="XOR")
    diagram.click(keys["TOP"])
    diagram.type("ePump\n")
    diagram.expect_selected("E-002")

    diagram.click(keys["TOP"])
    expect(gate_type).to_have_value("xor")
    release = held_back(diagram.page, "**/edits/")
    gate_type.select_option(label="AND")
    diagram.press("Enter")
    release()
    expect(diagram.page.locator(".short-form [name=type]")).to_have_value("and")
    diagram.type("Renamed\n")
    diagram.press("ArrowDown", "ArrowRight")

    diagram.press("l")
    expect(diagram.page.get_by_role("option", name="Leaks")).to_be_visible()
    release = held_back(diagram.page, "**/search/**")
    diagram.type("Seizes\neValve\n")
    release()
    diagram.expect_selected("E-003")
    assert logic_of(tree) == ("and", "Renamed", "A", "Pump", "Valve")
    assert LiveCase(tree.project).row("E-002")["rate_from"] == (modes[1],)


@pytest.fixture
def lanes(new_document):
    tree = new_document("fault_tree")
    logic = ("or", "TOP", *(("or", f"Lane {n}", *(f"{n}.{m}" for m in range(20))) for n in range(20)))
    return tree, build(tree, logic, 1e-4)


@pytest.mark.once
@pytest.mark.parametrize(("tab", "onward"), [("diagram/", "ArrowRight"), ("outline/", "ArrowDown")])
def test_a_huge_drawing_comes_where_one_looks_and_folds_again(lanes, open_diagram, tab, onward):
    tree, keys = lanes
    diagram = open_diagram(tree, tab)
    diagram.press("*")
    diagram.type(f"/{keys['17.0']}\n")
    diagram.expect_figure(keys["17.0"], "1e-4")
    expect(diagram.place(keys["2.0"])).to_have_count(0)
    # Further than the page has boxes for, and without waiting. The outline has two lines for gates on the way.
    diagram.press("Escape", *[onward] * (45 if tab == "diagram/" else 47))
    diagram.expect_selected(keys["19.5"])
    diagram.type("eNew\t\t\t0.5\n")
    diagram.expect_figure("E-401", "0.5")
    expect(diagram.box("E-401")).to_be_in_viewport()
    assert logic_of(tree)[-1][7:10] == ("19.5", "New", "19.6")
    diagram.press("Shift+Space")
    expect(diagram.page.get_by_role("treeitem")).to_have_count(42)
    diagram.expect_selected("E-401")


@pytest.mark.once
def test_a_huge_drawing_is_panned_through_and_stays_put_when_another_person_widens_it(lanes, open_diagram):
    tree, keys = lanes
    diagram = open_diagram(tree)
    diagram.press("*")
    diagram.type(f"/{keys['5.0']}\n")
    diagram.expect_selected(keys["5.0"])
    diagram.box(keys["5.0"]).hover(force=True)
    pitch = diagram.box(keys["5.1"]).bounding_box()["x"] - diagram.box(keys["5.0"]).bounding_box()["x"]
    diagram.page.mouse.wheel(200 * pitch, 0)
    expect(diagram.box(keys["15.0"])).to_be_in_viewport()
    before = diagram.box(keys["15.0"]).bounding_box()
    events = [add(tree, "event", model="fixed", probability=0) for _ in range(30)]
    change(tree, keys["Lane 0"], inputs=[*events, *(keys[f"0.{m}"] for m in range(20))])
    change(tree, keys["15.0"], description="Seen")
    expect(diagram.place(keys["15.0"])).to_contain_text("Seen")
    assert diagram.box(keys["15.0"]).bounding_box() == pytest.approx(before, abs=1)


@pytest.mark.once
def test_far_out_boxes_have_no_words_and_a_cut_set_leaves_the_selection_alone(lanes, open_diagram):
    tree, keys = lanes
    diagram = unfolded_at(open_diagram(tree), keys["17.0"])
    diagram.press(*"-" * 6)
    expect(diagram.place(keys["17.0"]).locator(".key")).to_be_hidden()
    expect(diagram.page.get_by_role("treeitem", name=f"{keys['17.0']} 17.0")).to_be_in_viewport()
    diagram.press(*"+" * 6)
    expect(diagram.place(keys["17.0"]).locator(".key")).to_be_visible()
    diagram.expect_figure(keys["17.0"], "1e-4")
    diagram.page.get_by_label("Highlight").select_option(index=2)
    expect(diagram.page.locator(".place.lit.event")).to_be_in_viewport()
    diagram.expect_selected(keys["17.0"])


def unfolded_at(diagram, key):
    diagram.press("*")
    diagram.type(f"/{key}\n")
    diagram.expect_selected(key)
    diagram.press("Escape")
    return diagram


@pytest.mark.once
def test_keys_that_wait_for_more_of_a_huge_drawing_never_reach_another_box(lanes, open_diagram):
    tree, keys = lanes
    diagram = unfolded_at(open_diagram(tree), keys["5.0"])
    release = held_back(diagram.page, "**/show/")
    diagram.type(f"/{keys['19.0']}\n")
    diagram.press("Escape")
    # On the drawing from before the search.
    diagram.place(keys["5.1"]).locator(".key").click()
    diagram.press("Delete")
    release()
    expect(diagram.page.locator(".toasts")).to_contain_text(f"Deleted {keys['5.1']}.")

    release = held_back(diagram.page, "**/find/**")
    diagram.page.route("**/show/", lambda route: route.abort())
    diagram.type(f"/{keys['19.0']}\n")
    diagram.press("Escape", "Delete")
    release()
    expect(diagram.page.locator(".toasts")).to_contain_text("could not be loaded")
    diagram.page.unroute("**/show/")
    diagram.type("\nRenamed\n")
    expect(diagram.place(keys["5.0"])).to_contain_text("Renamed")
    assert len(titles(tree, "event")) == 399


@pytest.mark.once
def test_a_pan_that_brings_another_persons_change_marks_the_figures_stale(lanes, open_diagram):
    tree, keys = lanes
    diagram = unfolded_at(open_diagram(tree), keys["5.0"])
    diagram.expect_figure(keys["5.0"], "1e-4")
    diagram.page.route("**/pulse/**", lambda route: route.abort())
    release = held_back(diagram.page, "**/figures/")
    change(tree, keys["5.9"], probability=0.5)
    diagram.box(keys["5.0"]).hover(force=True)
    diagram.page.mouse.wheel(900, 0)
    expect(diagram.place(keys["5.9"])).to_contain_text("p 0.5 per flight")
    diagram.expect_figure(keys["5.9"], "1e-4 stale")
    release()
