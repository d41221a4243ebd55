import csv
import html
import io
import math
import re

import pytest
from django.test import Client
from lxml.html import fromstring

from assessments.documents.calculation.calculations import GIVEN, calculate_now, given_status
from assessments.documents.cases.live import LiveCase
from assessments.documents.core.table import Table
from assessments.documents.models import Change, Job
from faulttrees.analysis.methods import TREE_METHOD
from faulttrees.pages.studies import rounded_down
from tests.steps import add, change
from tests.systems.building import SafetyCase, evident, fixed, latent
from tests.tolerance import approx

BASE = "/p/brakes/d/FT-1"


@pytest.fixture
def reader(team):
    client = Client()
    client.force_login(team.reader)
    return client


@pytest.fixture
def pair(tree):
    """On average 1e-5 × 5 × 2e-6 × (1000 + 5) / 2 = 5.025e-8 per flight, less second-order terms."""
    document = tree(("and", evident(1e-5, description="<b>Pump</b> fails"), latent(2e-6, 1000)), evident_top=True)
    calculate_now(document.project)
    return document


def text(response):
    assert response.status_code == 200
    return html.unescape(" ".join(re.sub(r"<[^>]+>", " ", response.text).split()))


def table(client, **query):
    response = client.get(f"{BASE}/tree/table.csv", query)
    return [row for row in csv.reader(io.StringIO(response.content.decode("utf-8-sig"))) if any(row)]


def study(client, document, name, **query):
    """Asks, lets the worker answer, and asks again."""
    client.get(f"{BASE}/studies/", {"study": name, "ask": 1, **query})
    calculate_now(document.project)
    return client.get(f"{BASE}/studies/", {"study": name, "ask": 1, **query})


def answer(response):
    """The blocks below a study's form."""
    return response.blocks[-1].blocks[-1].blocks


def first_rows(response):
    return next(one for one in answer(response) if isinstance(one, Table)).rows


def headline(response):
    return fromstring(response.text).find_class("big-figure")[0].text


def numbers(response, row=0):
    return [cell.number for cell in first_rows(response)[row]]


def test_the_summary_gives_the_figures_with_their_units_and_keeps_markup_as_text(reader, pair):
    assert "5.02e-8 per flight" in text(page := reader.get(f"{BASE}/results/"))
    assert "1e-8 per flight hour" in text(page)
    assert "<b>Pump" not in page.text and "<b>Pump</b> fails" in text(page)


def test_the_plot_has_the_objective_of_the_assessment_that_rests_on_the_tree(reader, new_document):
    SafetyCase(new_document, ("and", evident(1e-5), latent(2e-6, 1000)), "hazardous")
    plots = fromstring(reader.get(f"{BASE}/results/").text).find_class("result-plots")[0]
    life, close_up, _ = (one.text_content() for one in plots)
    assert all("Objective of AS-001: 5e-7 per flight" in plot for plot in (life, close_up))
    assert "teeth too close" in life and "teeth too close" not in close_up


@pytest.mark.parametrize("view", ["summary", "cut-sets", "importance"])
def test_a_stale_result_is_marked_and_cannot_be_exported(reader, pair, view):
    assert "Stale." not in text(reader.get(f"{BASE}/results/", {"view": view}))
    change(pair, "E-001", rate=1e-4)
    assert "Stale. These figures are for an earlier state" in text(reader.get(f"{BASE}/results/", {"view": view}))
    assert reader.get(f"{BASE}/tree/table.csv", {"view": view}).status_code == 409


def test_an_earlier_result_never_stands_beside_todays_cells(reader, pair):
    assert "5.02e-8" in text(reader.get(f"{BASE}/results/", {"view": "gates"}))
    change(pair, "E-001", rate=1e-4)
    assert "5.02e-8" not in text(reader.get(f"{BASE}/results/", {"view": "gates"}))


def test_cut_sets_are_sorted_filtered_searched_and_exported_unrounded(reader, tree):
    document = tree(("or", fixed(0.0123456, description="Valve sticks"), ("and", fixed(0.5), fixed(0.25))))
    calculate_now(document.project)
    assert [float(row[3]) for row in table(reader, view="cut-sets")[1:3]] == approx([0.125, 0.0123456], rel=1e-12)
    assert table(reader, view="cut-sets", order="order")[1][1] == "E-001 Valve sticks"
    assert (
        table(reader, view="cut-sets", words="VALVE")[2][0] == "2 minimal cut sets in all. Of these, 1 match “VALVE”."
    )
    assert "queued" in text(reader.get(f"{BASE}/results/", {"view": "cut-sets", "holding": "e-002"}))
    calculate_now(document.project)
    assert table(reader, view="cut-sets", holding="e-002")[2][0] == "1 minimal cut set found by the search."
    assert "E-009 is no event" in text(reader.get(f"{BASE}/results/", {"view": "cut-sets", "without": "E-009"}))


def test_an_infinite_reduction_worth_is_said_so_beside_its_definition(reader, pair):
    rows = table(reader, view="importance")
    assert [row[-1] for row in rows[:3]] == ["Risk reduction worth", "infinite", "infinite"]
    assert any(row[0].startswith("Fussell-Vesely, as in ARP4761") for row in rows)


def test_a_what_if_saves_nothing(reader, pair):
    changes = Change.objects.count()
    page = study(reader, pair, "what-if", event0="E-002", cell0="check_interval", value0="100", evident_top="on")
    assert numbers(page)[1:3] == approx([5.025e-8, 1e-10 * 52.5], rel=2e-3)
    assert Change.objects.count() == changes


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [("rate", "fast", "is not a number"), ("check_interval", "10", "does not use this"), ("rate", "", "Give the new")],
)
def test_a_what_if_that_could_change_nothing_is_refused(reader, pair, cell, value, message):
    assert message in text(study(reader, pair, "what-if", event0="E-001", cell0=cell, value0=value))


@pytest.mark.parametrize(("event", "rate"), [("E-001", 2e-6 + 1e-7), ("E-002", 9e-7 + 2e-6)])
def test_a_what_if_gives_one_part_of_a_split_rate_another_rate_and_leaves_the_other(reader, tree, event, rate):
    document = tree(("or", evident(1e-6, share=0.9), evident(None)))
    change(document, "E-002", rest_of="E-001")
    page = study(reader, document, "what-if", event0=event, cell0="rate", value0="2e-6")
    assert numbers(page)[1:3] == approx([-math.expm1(-5e-6), -math.expm1(-5 * rate)])


def test_a_what_if_can_give_the_rest_of_a_changed_rate_another_model(reader, tree):
    document = tree(("or", evident(1e-6, share=0.9), {"rest_of": "E-001"}))
    lines = [("E-001", "rate", "2e-6"), ("E-002", "model", "fixed"), ("E-002", "probability", "0.5")]
    asked = {
        f"{name}{n}": one
        for n, line in enumerate(lines)
        for name, one in zip(("event", "cell", "value"), line, strict=True)
    }
    assert numbers(study(reader, document, "what-if", **asked))[2] == approx(1 - 0.5 * math.exp(-1e-5), rel=1e-9)


def test_a_sweep_follows_the_rate(reader, pair):
    page = study(reader, pair, "sweep", events="E-001", varied="rate", lowest="1 fpmh", highest="1e-4", points=3)
    assert [numbers(page, row)[1] for row in range(3)] == approx([5.025e-9, 5.025e-8, 5.025e-7], rel=2e-3)


def test_the_longest_interval_and_the_highest_rate(reader, pair):
    # 1e-10 × (T + 5) / 2 ≤ 5e-9 up to T = 95 h.
    assert headline(study(reader, pair, "interval", events="E-002", objective="5e-9")) == "95 h"
    rate = headline(study(reader, pair, "rate", events="E-001", objective="5e-9"))
    assert float(rate.split()[0]) == approx(5e-9 / (5 * 2e-6 * 502.5), rel=2e-3)
    assert "Never met" in text(study(reader, pair, "interval", events="E-002", objective="1e-12"))
    assert "No limit" in text(study(reader, pair, "interval", events="E-002", objective="1e-3"))


def test_a_limit_is_never_rounded_up():
    assert rounded_down(9.9999999e-7) == "9.99999e-7"


def test_the_members_of_a_group_are_swept_together(reader, tree):
    document = tree(("and", fixed(0.1), fixed(0.1)))
    group = add(document, "ccf_group", description="Pumps", factors="0.1")
    for key in ("E-001", "E-002"):
        change(document, key, group=group)
    page = study(reader, document, "sweep", events="E-001", varied="probability", lowest=1e-6, highest=1e-5, points=2)
    assert numbers(page)[1] == approx(1e-7, rel=1e-4)


def test_dispatch_with_an_item_failed(reader, pair):
    assert numbers(study(reader, pair, "dispatch", events="E-002"))[2] == approx(-math.expm1(-5e-5))


def test_uncertainty_needs_a_distribution_and_then_gives_its_percentiles(reader, tree):
    document = tree(("or", fixed(1e-4)))
    assert "No event has a distribution" in text(study(reader, document, "uncertainty", samples=500, seed=1))
    change(document, "E-001", distribution="uniform", spread=0.5)
    rows = first_rows(study(reader, document, "uncertainty", samples=500, seed=1))
    assert {row[0].text: row[1].number for row in rows}["Percentile 95"] == approx(1.45e-4, rel=0.02)


def test_a_study_can_be_cancelled_and_run_again(reader, pair):
    query = {"study": "dispatch", "ask": 1, "events": "E-002"}
    reader.get(f"{BASE}/studies/", query)
    job = Job.objects.latest("id")
    reader.post(f"{BASE}/studies/{job.pk}/cancel/")
    assert "was cancelled" in text(reader.get(f"{BASE}/studies/", query))
    reader.post(f"{BASE}/studies/{job.pk}/repeat/")
    assert "is queued" in text(reader.get(f"{BASE}/studies/", query))


def test_only_a_study_can_be_cancelled_from_there(reader, pair):
    pinned = given_status(pair, TREE_METHOD, {"an input": "that a submission waits for"})
    assert reader.post(f"{BASE}/studies/{pinned.job.pk}/cancel/").status_code == 404


@pytest.mark.parametrize("path", ["results/", "results/?view=cut-sets", "results/?view=events", "studies/"])
def test_an_empty_tree_says_what_to_do(reader, new_document, path):
    new_document("fault_tree")
    assert "FT-1 has no top gate. Finish the diagram" in text(reader.get(f"{BASE}/{path}"))


def test_an_outsider_finds_nothing(client, team, pair):
    client.force_login(team.outsider)
    for path in ("results/", "studies/", "tree/table.csv?view=events", "tree/open-psa.xml"):
        assert client.get(f"{BASE}/{path}").status_code == 404
    for path in ("tree/convert/", "studies/1/cancel/", "studies/1/repeat/"):
        assert client.post(f"{BASE}/{path}").status_code == 404


def test_a_result_behind_a_suspect_link_says_so(reader, tree, new_document):
    fmea = new_document("fmea")
    document = tree(("or", {"rate_from": add(fmea, "failure_mode", failure_mode="Short", rate=1e-6)}))
    calculate_now(document.project)
    assert "show no objective" not in text(reader.get(f"{BASE}/results/"))
    change(fmea, "FM-001", failure_mode="Open")
    assert "show no objective yet. E-001 takes its rate from FM-001" in text(reader.get(f"{BASE}/results/"))
    conclusion = document.kind.conclusion(LiveCase(document.project), document.key)
    assert (conclusion.tone, "E-001 takes its rate from FM-001" in conclusion.text) == ("bad", True)


def test_a_study_of_a_tree_whose_result_is_too_low_says_so(reader, tree, new_document):
    mode = add(new_document("fmea"), "failure_mode", failure_mode="Short", rate=1e-5)
    # One failure, 5e-5 per flight, that the calculation takes for two.
    document = tree(("and", {"rate_from": mode}, {"rate_from": mode, "model": "latent", "check_interval": 5}))
    page = text(study(reader, document, "interval", events="E-002", objective="2.6e-8"))
    # 2.5e-10 × (T + 5) ≤ 2.6e-8 up to T = 99 h.
    assert "95 h" in page and "that is one failure and the result is too low" in page


def test_a_script_that_says_no_does_not_get_an_evident_top(pair, reader):
    def asked(word):
        return reader.get("/api/v1/projects/brakes/documents/FT-1/studies/what-if/", {"evident_top": word})

    assert [asked(word).status_code for word in ("0", "no", "false", "perhaps")] == [200, 200, 200, 400]
    [job] = Job.objects.filter(task=GIVEN)
    assert job.argument["input"]["tree"]["mission"]["evident_top"] is False


def test_the_figure_by_phase_and_a_what_if_that_keeps_the_proportions(reader, tree):
    document = tree(("or", {"rate": 1e-8, "phase_rates": "Landing: 1e-6"}), evident_top=True)
    page = study(reader, document, "phases")
    expected = [[0.1, 1e-9, 1e-9], [4.7, 4.8e-8, 4.7e-8], [0.2, 2.48e-7, 2e-7]]
    for row, figures in enumerate(expected):
        assert numbers(page, row)[1:] == approx(figures, rel=1e-6)
    change(document, document.key, evident_top=False)
    assert "Only an evident top event" in text(study(reader, document, "phases"))
    change(document, "E-001", model="phase", phase="Take-off")
    page = study(reader, document, "what-if", event0="E-001", cell0="rate", value0=repr(2 * 2.48e-7 / 5))
    assert numbers(page)[1:3] == approx([1e-9, 2e-9], rel=1e-6)
