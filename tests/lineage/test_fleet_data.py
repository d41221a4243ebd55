"""With no failure the upper bound is ln(10) / H. With one, the lower is ln(1/0.9) / H."""

import math

import pytest

from assessments.documents.cases.differences import differences
from assessments.documents.cases.live import LiveCase
from assessments.documents.cases.snapshots import FrozenCase
from assessments.documents.core.registry import RECORD_TYPES
from assessments.documents.exchange.uploads import Upload
from assessments.documents.exchange.worksheets import read_upload
from assessments.projects.errors import Refused
from fmea import rates
from fmea.fleet import comparison
from fmea.fleet.service import Service
from tests.lineage.building import rate_from
from tests.lineage.test_from_files import bring
from tests.lineage.test_other_documents import remembered
from tests.lineage.test_seams import as_signed, frozen
from tests.steps import add, delete, derived, findings
from tests.tolerance import approx


def period(routes, removals, hours, name="Q1", item="4711", **more):
    return add(routes.fmea, "service_period", item=item, period=name, hours=hours, removals=removals, **more)


def pump(routes, governs="prediction", **cells):
    return routes.item(
        **{"part_number": "4711", "rate": 5e-6, "governs": governs, "governs_because": "Few hours"} | cells
    )


def rating(routes, item):
    case = LiveCase(routes.project)
    return rates.item_rating(case, case.row(item))


def under_a_verdict(routes, mode):
    return routes.assess(("or", rate_from(mode)), "major")


@pytest.mark.parametrize(
    ("governs", "predicted", "expected"),
    [
        ("", 5e-6, math.log(10) / 12_000),
        ("", 1e-3, 1e-3),
        ("prediction", 5e-6, 5e-6),
        ("bound", 1e-3, math.log(10) / 12_000),
        ("update", 5e-6, 4.717e-6),
    ],
)
def test_the_chosen_source_governs(routes, governs, predicted, expected):
    item = pump(routes, governs, rate=predicted, prior_hours=200_000, service_hours=2000, service_failures=0)
    period(routes, 0, 4000), period(routes, 0, 6000, "Q2")
    assert rating(routes, item).per_hour == approx(expected, rel=1e-4)


def test_the_lower_bound_is_that_of_the_poisson_tail():
    assert Service(0, 1e4).lower == 0
    assert Service(1, 1e4).lower == approx(-math.log(0.9) / 1e4, rel=1e-9)
    expected = Service(3, 1e4).lower * 1e4
    assert 1 - sum(math.exp(-expected) * expected**n / math.factorial(n) for n in range(3)) == approx(0.1, rel=1e-9)


def test_an_update_keeps_the_proportions_of_the_phases(routes):
    source = routes.mode(1e-6, routes.new_document("fmea"), phase_rates="Take-off: 1e-3")
    item = pump(routes, rate=None, rate_from=source, prior_hours=1e6)
    before = rating(routes, item)
    routes.change(item, governs="update")
    period(routes, 0, 1e6)
    halved = {name: approx(rate / 2, rel=1e-9) for name, rate in before.by_phase.items()}
    assert halved and rating(routes, item).by_phase == halved


def test_a_prior_of_less_than_one_failure_is_refused(routes):
    with pytest.raises(Refused, match="a few clean hours would outweigh it"):
        pump(routes, "update", prior_hours=199_000)


def test_a_prior_that_falls_below_one_failure_gives_no_rate(routes):
    unit = pump(routes, "update", rate=None, prior_hours=200_000)
    part = routes.item(parent=unit, rate=5e-6)
    assert rating(routes, unit).per_hour == approx(5e-6, rel=1e-9)
    routes.change(part, rate=1e-6)
    assert rating(routes, unit).per_hour is None
    assert [one.record for one in findings(routes.fmea, "source_missing")] == [unit]


@pytest.mark.parametrize("governs", ["bound", "update"])
def test_a_source_without_its_data_gives_no_rate(routes, governs):
    item = pump(routes, governs, governs_because="")
    assert rating(routes, item).per_hour is None
    assert {"source_missing", "source_unexplained"} <= {one.code for one in findings(routes.fmea) if one.blocks}


def by_ratio(routes):
    return routes.mode_of(pump(routes))


def typed_on_the_mode(routes):
    return routes.mode(5e-6, part=pump(routes, rate=None))


def named_only(routes):
    add(routes.fmea, "item", name="Pump", part_number="4711", governs="prediction", governs_because="Few hours")
    return routes.mode(5e-6, item="Pump")


def in_an_assembly(routes):
    return routes.mode_of(routes.item(rate=5e-6, parent=pump(routes, "", rate=None)))


@pytest.mark.parametrize("route", [by_ratio, typed_on_the_mode, named_only, in_an_assembly])
def test_service_that_is_significantly_worse_reaches_the_verdict(routes, route):
    """One failure is significant against 5e-6 in fewer than ln(1/0.9) / 5e-6 = 21,072 h."""
    mode, key = route(routes), period(routes, 1, 21_100)
    assert under_a_verdict(routes, mode).verdict == remembered(routes).verdict == "met"
    snapshot = frozen(routes)
    routes.change(key, hours=21_000)
    judged = remembered(routes)
    assert judged.verdict == "not shown"
    assert "significantly worse" in " ".join(judged.reasons)
    assert [one.blocks for one in findings(routes.fmea, "service_worse")] == [True]
    assert as_signed(routes, snapshot).verdict == "met"
    assert differences(FrozenCase(snapshot), LiveCase(routes.project))
    assert as_signed(routes, frozen(routes)).reasons == judged.reasons


def test_a_first_period_reaches_a_remembered_verdict(routes):
    under_a_verdict(routes, routes.mode_of(pump(routes, "")))
    assert remembered(routes).verdict == "met"
    period(routes, 0, 12_000)
    assert remembered(routes).verdict == "not met"


@pytest.mark.parametrize(
    ("code", "cells"),
    [
        ("period_unfinished", {"removals": None}),
        ("period_unfinished", {"hours": None}),
        ("period_repeated", {"name": "q1"}),
        ("period_unplaced", {"item": "4712"}),
        ("period_unplaced", {"item": "Twin"}),
    ],
)
def test_data_that_cannot_be_counted_is_a_doubt(routes, code, cells):
    mode, _ = by_ratio(routes), period(routes, 0, 1000)
    for _ in range(2):
        add(routes.fmea, "item", name="Twin", left_out="Not fitted")
    key = period(routes, **{"removals": 0, "hours": 1000, "name": "Q2"} | cells)
    assert under_a_verdict(routes, mode).verdict == "not shown"
    assert [one.record for one in findings(routes.fmea, code)] == [key]
    delete(routes.fmea, key)
    assert remembered(routes).verdict == "met"


def test_a_part_number_counts_for_each_item_that_has_it(routes):
    left, right = pump(routes), pump(routes)
    key = bring(
        routes.fmea, "service_period", 'P/N,Quarter,Flight hours,Unscheduled removals\n4711,2031 Q1,"40,000.0",2'
    )
    assert derived(routes.fmea, key, "counts_for") == f"{left}, {right}"
    assert [derived(routes.fmea, one, "observed_rate") for one in (left, right)] == [approx(5e-5, rel=1e-9)] * 2


def test_the_page_shows_the_comparison_and_its_plot_with_words_as_text(routes, client, team):
    pump(routes, governs_because="<b>Few</b> hours")
    period(routes, 0, 6000, "<i>Q1"), period(routes, 3, 6000, "Q2")
    client.force_login(team.reader)
    page = client.get(f"/p/brakes/d/{routes.fmea.key}/service/").text
    for shown in ("Significantly worse", "2.5e-4", "Prediction: &lt;b&gt;Few", "from &lt;i&gt;Q1 to Q2", "<polyline"):
        assert shown in page


@pytest.mark.parametrize("governs", ["", "prediction"])
@pytest.mark.parametrize("by_period", [False, True])
def test_a_mode_that_is_only_named_after_its_item_is_held_against_the_service(routes, governs, by_period):
    stated = {} if by_period else {"service_hours": 10_000, "service_failures": 10}
    add(routes.fmea, "item", name="Pump", part_number="4711", governs=governs, governs_because="Few hours", **stated)
    if by_period:
        period(routes, 10, 10_000)
    judged = under_a_verdict(routes, routes.mode(5e-6, item="Pump"))
    assert judged.verdict == "not shown"
    assert "significantly worse" in " ".join(judged.reasons)


@pytest.mark.parametrize(
    ("removals", "hours", "either"),
    [(0, "6.000", "6000 or 6"), (0, "12.345 h", "12345 or 12.3450"), ("1.000", 5e6, "1000 or 1")],
)
def test_a_point_that_may_mark_thousands_is_refused(routes, removals, hours, either):
    with pytest.raises(Refused, match=f"could mean {either}\\."):
        period(routes, removals, hours)


@pytest.mark.parametrize("hours", [6.0, 12.345, 0.125, 1234.567, 6000.0])
def test_hours_are_read_back_as_they_are_shown(hours):
    column = RECORD_TYPES["service_period"].stored_columns["hours"]
    assert column.parse(column.show(hours)) == column.parse(hours) == hours


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("line", ["4711|6.000|0", "4711|6000|1.000"])
def test_an_import_asks_about_a_point_that_may_mark_thousands(separator, line):
    text = f"Part number|Unit hours|Removals\n{line}".replace("|", separator)
    worksheet = read_upload(RECORD_TYPES["service_period"], [Upload("fleet.csv", text.encode())], {})
    assert "could hold a decimal mark or a thousands mark" in str(worksheet.doubts)


def test_a_confidence_that_could_not_be_imported_is_a_doubt(routes):
    item = bring(routes.fmea, "item", "Name,Service hours,Service failures,Confidence\nPump,300000,0,very high")
    assert "“very high”" in under_a_verdict(routes, routes.mode_of(item)).reasons[0]


@pytest.mark.parametrize(("removals", "standing"), [(0, "Not worse"), (30, "Worse than predicted")])
def test_service_that_governs_is_still_held_against_the_prediction(routes, removals, standing):
    key = pump(routes, governs="")
    period(routes, removals, 60_000)
    [line] = comparison.table(LiveCase(routes.project), routes.fmea.key).rows
    assert line[-1].text == standing
    [finding] = findings(routes.fmea, "rates_disagree")
    assert (finding.record, finding.remedy) == (key, "Choose its Governing source under Items, with a reason.")


def test_the_page_says_why_data_is_in_doubt_even_if_it_counts_for_no_item(routes, client, team):
    period(routes, 1, 6000, item="<b>4712")
    client.force_login(team.reader)
    assert "is for “&lt;b&gt;4712”, which names no item" in client.get(f"/p/brakes/d/{routes.fmea.key}/service/").text
