"""The flight: take-off 0.1 h, cruise 4.7, landing 0.2. A fuse has 0.01 per million hours, times πE."""

import math

import pytest

from assessments.documents.cases.dependents import verdicts_above
from assessments.documents.cases.differences import differences
from assessments.documents.cases.live import LiveCase
from assessments.documents.cases.variants import case_for
from assessments.documents.core.blocks import Notice
from assessments.documents.core.protocols import total_lineage, total_rate
from assessments.documents.core.variants import Variant
from assessments.projects.errors import Refused
from assessments.projects.profile import Mission, Phase
from assessments.reports.word.report import write_report
from assessments.signoff import printing
from fmea.library.copying import copy_from
from fmea.parts import summary
from fmea.prediction.handbook import EDITION
from fmea.summaries.lists import table_of
from tests.fmea.bills import BOARD, bring
from tests.fmea.steps import rate, rows
from tests.lineage.building import Routes, rate_from
from tests.reports.printing import word_paragraphs
from tests.signing import pages_of, release, released_pdf
from tests.steps import add, change, delete, derived, findings, row
from tests.systems.test_missions import fly
from tests.tolerance import approx

UJT = {"part_type": "Unijunction transistor", "quality": "JANTX"}


def unijunction(celsius):
    """In GB, by section 6.5. It has one mode."""
    return 0.0083e-6 * math.exp(-2483 * (1 / (celsius + 273) - 1 / 298))


def part(fmea, parent, **cells):
    """Returns the item's key and that of its last mode."""
    key = add(fmea, "item", name="Q1", parent=parent, **cells)
    return key, rows(fmea, "failure_mode")[-1].key


def lineage(fmea, key):
    return total_lineage(LiveCase(fmea.project), [key])


def doubts(fmea, key):
    return [one.code for one in lineage(fmea, key).doubts]


@pytest.fixture
def board(fmea):
    return add(fmea, "item", name="Board", environment="GB", temperature="50")


def test_nothing_is_predicted_without_an_environment(fmea):
    key = add(fmea, "item", name="F1", part_type="Fuse", rate=1e-12)
    assert derived(fmea, key, "part_rate") == 1e-12
    change(fmea, key, environment="GB")
    assert derived(fmea, key, "part_rate") == approx(1e-8)
    change(fmea, key, method="Not predicted")
    assert derived(fmea, key, "part_rate") == 1e-12


def test_temperatures_and_the_method_are_inherited(fmea, board):
    module = add(fmea, "item", name="Module", parent=board, rise=10)
    item, mode = part(fmea, module, **UJT, power=0.5, thermal_resistance=30)
    assert rate(fmea, mode) == approx(unijunction(75))
    change(fmea, board, temperature="140 °F")
    assert rate(fmea, mode) == approx(unijunction(85))
    change(fmea, item, temperature="100")
    assert (rate(fmea, mode), doubts(fmea, mode)) == (approx(unijunction(100)), [])
    change(fmea, board, temperature="95")
    assert (rate(fmea, mode), doubts(fmea, mode)) == (approx(unijunction(105)), ["part_temperature"])
    change(fmea, board, method="Parts count")
    assert rate(fmea, mode) == approx(0.016e-6)


def test_conditions_differ_by_phase_and_mission(fmea, board, project, team):
    fly(project, team, Mission("Hop", 0.5, 1.0, (Phase("Hover", 0.25), Phase("Landing", 0.75))))
    change(fmea, board, environment="GB; take-off: GF; Hop/Hover: GM", temperature="50; Landing: 80; Hop: 60")
    _, mode = part(fmea, board, **UJT, rise=0)
    rates = {"Take-off": 6 * unijunction(50), "Cruise": unijunction(50), "Landing": unijunction(80)}
    assert dict(lineage(fmea, mode).by_phase) == approx(rates | {"": unijunction(50)})
    assert rate(fmea, mode) == approx((0.1 * rates["Take-off"] + 4.7 * rates["Cruise"] + 0.2 * rates["Landing"]) / 5)
    hop = case_for(LiveCase(project), Variant("Hop", fmea.key, None))
    assert total_rate(hop, [mode]) == approx(0.25 * 9 * unijunction(60) + 0.75 * unijunction(80))
    assert doubts(fmea, mode) == []
    change(fmea, board, temperature="50; Hoover: 90")
    assert doubts(fmea, mode) == ["situation_unknown"]
    change(fmea, board, environment="Cruise: GB")
    assert rate(fmea, mode) is None


def test_a_part_past_its_rating_is_refused_and_one_past_its_derating_is_a_finding(fmea, board):
    item, _ = part(fmea, board, part_type="Resistor", style="RM", applied="0.07 W", rated="0.1 W", rise=40)
    with pytest.raises(Refused, match="Q1 is past its rating"):
        change(fmea, item, applied="0.2 W")
    add(fmea, "derating_limit", part_type="Capacitor", stress="10 %")
    limit = add(fmea, "derating_limit", part_type="resistor", stress="70 %", temperature=90)
    assert not findings(fmea, "past_derating")
    change(fmea, limit, stress="50 %", temperature=85)
    [finding] = findings(fmea, "past_derating")
    assert "70 % of its rating" in finding.message and "90 °C" in finding.message
    change(fmea, item, applied="")
    assert findings(fmea, "derating_unchecked")


def test_a_correction_holds_here_and_where_it_is_taken(new_document, fmea, board):
    item, _ = part(fmea, board, part_type="Fuse")
    tables = new_document("fmea")
    correction = add(tables, "table_figure", table_name="fuse", figure="piE", entry="GB", number=3, source="Page 22-1")
    assert derived(tables, correction, "published") == "1"
    assert findings(fmea, "tables_unused")
    change(fmea, fmea.key, tables_from=tables.key)
    assert derived(fmea, item, "part_rate") == approx(3e-8)
    assert "project's own" in derived(fmea, item, "rate_basis")
    change(tables, correction, figure="piX")
    assert findings(tables, "correction_unused")


def test_the_library_describes_a_part_or_gives_its_suppliers_rate(new_document, fmea, board):
    library = new_document("fmea")
    entry = add(library, "library_part", part_number="2N 2646", **UJT)
    with pytest.raises(Refused, match="already has"):
        add(library, "library_part", part_number="2n2646")
    item, mode = part(fmea, board, part_number="2n2646", rise=20)
    assert rate(fmea, mode) == approx(unijunction(70))
    change(library, entry, rate="2 FIT", rate_source="Report 7", environment="GF", temperature=70)
    assert (rate(fmea, mode), doubts(fmea, mode)) == (approx(2e-9), [])
    for cells in ({"environment": "AUF"}, {"environment": "GB", "temperature": "51"}):
        change(fmea, board, **cells)
        assert doubts(fmea, mode) == ["supplier_conditions"]
    delete(library, entry)
    assert rate(fmea, mode) is None
    change(fmea, item, part_number="Other")
    assert row(fmea, item)["library_part"] == ()


def test_copied_libraries_serve_the_parts_that_are_there(new_document, fmea, board):
    item = add(fmea, "item", name="F1", parent=board, part_number="X1")
    source = new_document("fmea")
    add(source, "library_part", part_number="X1", part_type="Fuse")
    add(source, "table_figure", table_name="Fuse", figure="λb", number=0.05, source="Returns")
    copy_from(fmea, source, whole=False, by=fmea.owner)
    assert derived(fmea, item, "part_rate") == approx(5e-8)
    assert len(rows(fmea, "failure_mode")) == 3


def test_a_temperature_and_a_correction_reach_the_verdict(new_document):
    routes = Routes(new_document)
    fmea = routes.fmea
    board = add(fmea, "item", name="Board", environment="GB", temperature="50")
    item, mode = part(fmea, board, **UJT, rise=10)
    change(fmea, mode, end_effect="Loss", detection_method="Monitor")
    correction = add(fmea, "table_figure", table_name=UJT["part_type"], figure="πQ", entry="JANTX", number=1)
    routes.assess(("or", rate_from(mode)), "hazardous")
    assert routes.judgement().verdict == "met"
    change(fmea, board, temperature="150")
    assert routes.judgement().verdict == "not met"
    change(fmea, item, temperature="60")
    change(fmea, board, temperature="61")
    assert routes.judgement().verdict == "not shown"
    case = LiveCase(fmea.project)
    for key in (board, correction):
        assert routes.assessment in [one.key for one in verdicts_above(case, case.row(key))]


def test_the_plot_is_of_every_part_made_warmer(fmea, board):
    part(fmea, board, **UJT, rise=10, quantity=2)
    part(fmea, board, part_type="Fuse")
    totals = dict(summary.totals_when_warmer(LiveCase(fmea.project), fmea.key))
    assert totals == approx({by: 2 * unijunction(60 + by) + 1e-8 for by in summary.WARMER_BY})


def test_a_release_prints_the_chapter_and_keeps_the_edition(new_document, fmea):
    bring(fmea, BOARD, **{"style:4": "CU"})
    tables = new_document("fmea")
    add(tables, "library_part", part_number="Unused")
    revision = release(fmea)
    text = " ".join(" ".join(pages_of(released_pdf(revision))).split())
    assert all(words in text for words in ("Reliability prediction", "are transcribed", EDITION, "[disputed]"))
    frozen = revision.case
    assert (frozen.snapshot["observed"]["handbook edition"], frozen.inputs) == (EDITION, [])
    assert differences(frozen, LiveCase(fmea.project)) == []
    add(fmea, "table_figure", table_name="Crystal", figure="λb", number=1, source="Returns")
    assert len(differences(frozen, LiveCase(fmea.project))) > 2


def test_an_assessment_names_the_handbook_and_goes_out_of_date_with_a_temperature(new_document):
    routes = Routes(new_document)
    board = add(fmea := routes.fmea, "item", name="Board", environment="GB", temperature="50")
    change(fmea, mode := part(fmea, board, **UJT)[1], end_effect="Loss", detection_method="Monitor")
    routes.assess(("or", rate_from(mode)), "major")
    revision = release(routes.ssa)
    pdf = released_pdf(revision)
    assert "part stress [default]" in " ".join(" ".join(pages_of(pdf)).split())
    assert differences(revision.case, LiveCase(fmea.project)) == []
    change(fmea, board, temperature="55")
    assert differences(revision.case, LiveCase(fmea.project))


def test_word_has_the_chapter(fmea):
    bring(fmea, BOARD)
    paragraphs = " ".join(word_paragraphs(write_report(*printing.copied(fmea, None, releases=True), None)))
    assert all(words in paragraphs for words in ("Reliability prediction", "The total is unknown", "[disputed]"))


def test_a_rate_from_service_is_named_so_in_the_prediction_and_among_the_sources(fmea):
    bring(fmea, BOARD)
    add(fmea, "service_period", item="Y1", period="Q1", hours=12_000, removals=0)
    case = LiveCase(fmea.project)
    said = [one.words for one in summary.overview(case, fmea.key) if isinstance(one, Notice)]
    assert said[-1] == "Service takes the place of the prediction in these figures, for Y1."
    assert findings(fmea, "rate_unsourced") == []
    sources = [cell.text for line in table_of(case, fmea.key, "rate_sources").rows for cell in line]
    assert any("χ² bound at 90 % for 0 in 12000 h" in one for one in sources)
    names = {cell.text for line in table_of(case, fmea.key, "undetected").rows for cell in line}
    assert "Y1" in names
