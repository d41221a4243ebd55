"""Trees from CAFTA, SAPHIRE and OpenFTA, and from workbooks with several sheets."""

import json
import os
import random
from contextlib import suppress
from io import BytesIO
from zipfile import ZipFile

import pytest
from openpyxl import Workbook

from assessments.projects.errors import BadFile, Refused
from config.commands.main import main
from faulttrees.engine import laws
from faulttrees.engine.model import CommonCauseGroup, Event, Gate, Mission, Model
from faulttrees.engine.solving import solve
from faulttrees.formats import ftap_export, openpsa_export
from faulttrees.formats.files import read_files
from tests.faulttrees.formats.other_tools import FTAP, LOGIC, OPEN_FTA, TOOLS, TOP, E, files_of
from tests.tolerance import approx


@pytest.mark.parametrize("tool", ["ftap", "saphire"])
def test_logic_figures_and_descriptions_are_read_and_a_frequency_is_no_probability(tool):
    reading = read_files(files_of(TOOLS[tool])[::-1])
    model = reading.model
    assert solve(model.under("TOP"), Mission())["probability"] == approx(TOP, rel=1e-8)
    assert (model.event["A"].label, model.event["E"].law) == ("Pump A, fails", laws.Exposed(1e-3, 4))
    assert set(reading.trees) == {"TOP", "SUB-1", "SEQUENCE"}
    assert (model.event["START"].law, model.event["START"].attributes) == (None, (("frequency", "0.27 per year"),))
    assert ["START" in " ".join(reading.warnings_about(model.under(top))) for top in ("TOP", "SEQUENCE")] == [
        False,
        True,
    ]


def test_the_command_finds_a_trees_other_files_and_says_why_an_event_is_unknown(tmp_path, capsys):
    for name, content in files_of(OPEN_FTA | TOOLS["saphire"]):
        (tmp_path / name).write_bytes(content)
    assert main(["solve", str(tmp_path / "main.fta"), "--hours", "4", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["probability"] == approx(1 - (1 - 0.1 * 0.2) * (1 - E))
    assert any("WET is not analysed" in one for one in answer["warnings"])
    assert main(["solve", str(tmp_path / "a.FTL"), "--top", "SEQUENCE"]) == 2
    assert "a.BEI, line 12: START: It is an initiating event" in capsys.readouterr().err


def test_an_openfta_rate_of_a_dormant_event_is_never_checked():
    model = read_files(files_of(OPEN_FTA)).model
    assert (model.event["E"].law, model.event["A"].label) == (laws.Latent(1e-3), "Pump A; fails")
    assert model.gate[model.top].label == "No flow at"


@pytest.mark.parametrize(
    ("texts", "said"),
    [
        ({"a.ftp": FTAP.partition("ENDTREE")[0]}, "no line ENDTREE"),
        ({"a.ftp": FTAP.replace("VOTE 2", "VOTE ?")}, "line 4: VOTE must be followed"),
        ({"a.ftp": FTAP.replace("4.000000E-01", "4.0E+01")}, "line 14: D has the probability 40"),
        ({"a.ftp": FTAP.replace("4.000000E-01", "4,0E-01")}, "line 14: .* is not a number"),
        ({"a.ftp": FTAP.replace("LIMIT", "TRUE A\nLIMIT")}, "line 18: the instruction TRUE"),
        ({"a.ftl": LOGIC.replace("PLANT, SUB-1", "PLANT, OTHER")}, "line 6: SUB-1 is a transfer to a tree that"),
        ({"a.ftl": LOGIC.replace("2/3", "2/4")}, "line 4: VOTE is a vote of 2/4"),
        ({"a.bei": ""}, r"\.FTL file"),
        ({"main.fta": OPEN_FTA["main.fta"]}, "line 1: it needs the file Main.ped"),
        (OPEN_FTA | {"main.fta": OPEN_FTA["main.fta"].replace("O NULL 2", "O NULL 3")}, "ends before its tree"),
        (OPEN_FTA | {"sub.fta": OPEN_FTA["sub.fta"].replace("B E 0", "I main.fta 0")}, "loop"),
        ({"a.caf": "\0\1"}, "not known. These are: SAPHIRE.*FTAP.*OpenFTA.*Open-PSA.*Galileo.*Gate table"),
    ],
)
def test_bad_input_names_its_place_and_cause(texts, said):
    with pytest.raises(BadFile, match=said):
        read_files(files_of(texts))


GALILEO = 'toplevel "T";\n"T" 2of3 "A" "B" "G";\n"G" pand "A" "B";\n"A" lambda=1e-3 dorm=0;\n"B" prob=0.5;\n'
OPEN_PSA = openpsa_export.write(read_files(files_of(TOOLS["saphire"])).model.under("TOP")).decode()
READERS = TOOLS | {"galileo": {"a.dft": GALILEO}, "open-psa": {"a.xml": OPEN_PSA}}


@pytest.mark.parametrize("tool", READERS)
def test_a_damaged_file_is_read_or_refused(tool):
    chance, outcomes = random.Random(tool), set()
    odd = ["", "\n", " ", "-", "/", ",", ";", "=", "0", "1e999", "²", "\0", "TRAN", "CONT", "NULL", "9" * 5000, "\n "]
    for _ in range(150 * int(os.environ.get("FUZZ", "1"))):
        texts = dict(READERS[tool])
        for name in chance.choices(list(texts), k=2):
            at = chance.randrange(len(texts[name]) + 1)
            texts[name] = texts[name][:at] + chance.choice(odd) + texts[name][at + chance.choice((0, 1, 2, 9, 999)) :]
        is_read = False
        with suppress(BadFile):
            is_read = bool(read_files(files_of(texts)))
        outcomes.add(is_read)
    assert outcomes == {True, False}


def test_an_ftap_export_solves_to_the_figure_at_full_exposure():
    events = (
        *(Event(name, laws.Fixed(0.1)) for name in ("pump a", "PUMP A")),
        Event("-" + "long " * 9, laws.Latent(1e-4, 500)),
        Event("off", laws.State(False), "house"),
    )
    gates = (
        Gate("top", "vote", ("both", events[2].name, "on"), 3),
        Gate("both", "inhibit", ("pump a", "PUMP A")),
        Gate("on", "not", ("off",)),
    )
    model = Model(gates, events, "top", (CommonCauseGroup("pumps", "beta", ("pump a", "PUMP A"), (0.2,)),))
    back = read_files([("a.ftp", ftap_export.write(model, Mission(5, 1000)))]).model
    assert max(len(name) for name in back.event) <= 32
    assert solve(back, Mission())["probability"] == approx((1 - 0.98 * (1 - 0.08**2)) * 0.048770575499286, rel=1e-8)


def test_an_ftap_export_spells_out_xor_and_takes_the_descriptions_along():
    events = tuple(Event(name, laws.Fixed(p), label=f"{name}, é") for name, p in (("A", 0.1), ("B", 0.2), ("C", 0.3)))
    model = Model((Gate("TOP", "xor", ("A", "B", "C"), label="Disagreement"),), events, "TOP")
    with ZipFile(BytesIO(ftap_export.with_descriptions(model, Mission(), "FT-1"))) as files:
        back = read_files([(name, files.read(name)) for name in files.namelist()]).model
    assert solve(back, Mission())["probability"] == approx((1 - 0.8 * 0.6 * 0.4) / 2)
    assert (back.gate["TOP"].label, back.event["B"].label) == ("Disagreement", "B, é")
    gates = (Gate("TOP", "xor", ("A", "FIRST")), Gate("FIRST", "priority", ("B", "C")))
    with pytest.raises(Refused, match="FIRST is a priority gate"):
        ftap_export.write(Model(gates, events, "TOP"), Mission())


@pytest.mark.parametrize(("line", "cause"), [("B;;B;;1e-5; ;", "B is defined twice"), ("X;;B;a; 0.1;1e-3", "the form")])
def test_a_ped_line_that_contradicts_another_or_is_cut_short_is_refused(line, cause):
    with pytest.raises(Refused, match=f"line 4: .*{cause}"):
        read_files(files_of(OPEN_FTA | {"main.ped": OPEN_FTA["main.ped"] + line}))


def test_an_older_saphire_file_has_its_initiators_long_gates_and_constants():
    figures = "* Name, FdT, UdC, UdT, UdValue, Prob, Lambda, Tau, Mission, Cat\nA,1,,,0,0.3,0,0,0,I\n"
    model = read_files(files_of({"a.FTL": "P, T =\nT AND A\n   B <TRUE>\n", "a.BEI": figures})).model
    assert {name: one.law for name, one in model.event.items()} == {"A": None, "B": None, "<TRUE>": laws.State(True)}


def workbook(**sheets):
    book = Workbook()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split("/"):
            sheet.append(line.split("|"))
    book.save(saved := BytesIO())
    return [("tree.xlsx", saved.getvalue())]


EVENTS = "Event|Description|Rate (FIT)|Probability|Check interval/A|Pump|2000||500 h/B|||0.2/C|||0.3"
GATES = "Gate|Type|Inputs/TOP|OR|G1, C/G1|AND|A, B"


@pytest.mark.parametrize(
    "files",
    [
        workbook(Events=EVENTS, Gates=GATES),
        workbook(Gates="Gate|Type/TOP|OR/G1|AND", Inputs="Gate|Input/TOP|G1/TOP|C/G1|A/G1|B", Events=EVENTS),
        workbook(Gates="Gate|Type|Input/TOP|OR|G1/TOP|OR|C/G1|AND|A/G1|AND|B", Events=EVENTS),
        workbook(Gates=f"{GATES}/A|basic/B|basic/C|basic", Data=EVENTS, Old=GATES.replace("AND", "OR")),
        workbook(
            Gates="Name|Type|Parent/TOP|OR/G1|AND|TOP",
            Events="Name|Type|Parent|Rate (FIT)|Probability|Check interval"
            "/A|Dormant|G1|2000||500 h/B||G1||0.2/C||TOP||0.3",
        ),
        [
            (f"{name}.csv", text.replace("/", "\n").replace("|", ";").encode())
            for name, text in enumerate((GATES, EVENTS))
        ],
    ],
)
def test_gates_and_events_may_have_sheets_of_their_own(files):
    model = read_files(files).model
    assert {(one.name, one.kind, one.inputs) for one in model.gates} == {
        ("TOP", "or", ("G1", "C")),
        ("G1", "and", ("A", "B")),
    }
    assert [one.law for one in model.events] == [laws.Latent(2e-6, 500), laws.Fixed(0.2), laws.Fixed(0.3)]


def test_two_sheets_must_not_give_one_event_two_figures():
    with pytest.raises(BadFile, match=r"C: It is defined twice.*“Gates”"):
        read_files(workbook(Gates="Gate|Type|Inputs|Probability/TOP|OR|A, B, C/C|basic||0.1", Events=EVENTS))
