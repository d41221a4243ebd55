import json
import math
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessments.projects.errors import BadFile, Refused
from config.commands.main import main
from markov.engine.model import Model
from markov.engine.templates import TEMPLATES
from markov.formats.files import read_model
from markov.formats.toml import write_toml
from tests.markov.building import CASES, galileo, probability
from tests.tolerance import approx

MONITOR = (CASES / "latent-monitor.toml").read_text()
PUMPS = """toplevel "Loss of flow"; // two pumps and their power
"Loss of flow" or "Power" "Pumps";
"Power" fdep "Bus" "Main" "Standby";
"Pumps" csp "Main" "Standby";
"Bus" lambda=0.25 dorm=0;
"Main" lambda=1;
"Standby" lambda=1;
"""


@pytest.mark.parametrize("case", json.loads((CASES / "expected.json").read_text()), ids=lambda case: case["files"][0])
def test_the_command_gives_the_reference_values(case, capsys):
    assert main(["markov", str(CASES / case["files"][0]), *case["args"], "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert {key: answer[key] for key in case["expected"]} == approx(case["expected"], rel=1e-6)
    assert answer["accuracy"]["error"] < 1e-6


def test_the_command_prints_a_readable_table(capsys):
    main(["markov", str(CASES / "very-rare.toml"), "--hours", "1"])
    assert "Probability of failure at 1 h        1e-28" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "--hours T"),
        (["--hours", "nan"], "mission time must be"),
        (["--flight-hours", "5"], "--life-hours"),
        (["--flight-hours", "5", "--life-hours", "1"], "between 1 and"),
        (["--hours", "1", "--evident-top"], "flight profile"),
        (["--hours", "1", "--start", "nowhere"], "unknown state"),
    ],
)
def test_the_command_refuses_options_that_do_not_fit(options, cause, capsys):
    assert main(["markov", str(CASES / "very-rare.toml"), *options]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'rate = "monitor"',
            'rate = "-monitor"',
            "line 6: Transition ok → monitor_down: the rate “-monitor” is negative",
        ),
        ('rate = "monitor"', 'rate = "moniter"', "line 6: Transition ok → monitor_down.*unknown parameter “moniter”"),
        ('rate = "monitor"', 'rate = "monitor / 0"', "line 6: Transition ok → monitor_down.*division by zero"),
        ('rate = "monitor"', 'rat = "monitor"', "line 6: .*unknown key “rat”"),
        ('rate = "monitor"', "rate = true", "line 6: .*text or a number"),
        (', rate = "monitor"', "", "line 6: Transition ok → monitor_down: the rate cannot be read"),
        ('failed = ["unmonitored"]', 'failed = ["lost"]', "line 3: “failed” names the unknown state “lost”"),
        ("initial =", 'states = ["ok", "unmonitored"]\ninitial =', "line 6: Transition ok → part_down.*unknown state"),
        ("{ monitor_down =", "{ monitor_dwn =", "line 18: Check 2: “monitor_dwn” is an unknown state"),
        ('initial = "ok"', "", "No state is the initial one"),
        ("every = 500", "every = 0", "line 18: .*more than 0 hours"),
        ("part = 2e-05", "part = nan", "not a finite number"),
        ("part = 2e-05", 'part = "2 * part"', "line 11: .*part → part"),
        ("part = 2e-05", "part = 2e-05 h", "line 11: this is not valid TOML"),
        ("[[checks]]", "[[check]]", "unknown key “check”"),
    ],
)
def test_a_faulty_file_names_its_line_and_cause(old, new, message):
    with pytest.raises(BadFile, match=message):
        read_model("m.toml", MONITOR.replace(old, new).encode())


def unplaced(model):
    data = model.to_json()
    return {
        k: [one | {"place": ""} if isinstance(one, dict) else one for one in v] if isinstance(v, list) else v
        for k, v in data.items()
    }


@pytest.mark.parametrize("name", [*TEMPLATES, "galileo"])
def test_a_model_survives_toml_and_json(name):
    model = galileo(PUMPS) if name == "galileo" else TEMPLATES[name].make(*dict(TEMPLATES[name].counts).values())
    model = replace(model, title='A "title"\nover two lines')
    assert unplaced(read_model("m.toml", write_toml(model).encode())[0]) == unplaced(model)
    assert Model.from_json(json.loads(json.dumps(model.to_json()))) == model


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_galileo_file_is_read_as_windows_saves_it(encoding):
    model, _ = read_model("PUMPS.DFT", PUMPS.replace("\n", "\r\n").encode(encoding))
    assert probability(model, 1) == approx(1 - math.exp(-0.25) * 2 * math.exp(-1), rel=1e-9)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("csp", "por", "line 4: the por gate “Pumps” cannot be solved"),
        ("fdep", "pdep=0.3", "line 3: the pdep=0.3 gate “Power” cannot be solved"),
        ("csp", "2of3", "line 4: .*has 2 inputs"),
        ('"Main" lambda=1', '"Main" lambda=1 cov=0.9', "line 6: cov=0.9"),
        ('"Main" lambda=1', '"Main" lambda=-1', "line 6: lambda of “Main” is negative"),
        ('"Main" lambda=1', '"Main" lambda=0,5', "line 6: .*not a number"),
        ('"Main" lambda=1', '"Main" dorm=1', "line 6: .*needs either lambda or prob"),
        ('"Main" lambda=1;', "", "line 3: the input “Main” .* is not defined"),
        ('"Standby" lambda=1;', '"Standby" lambda=1', "line 7: .*semicolon"),
        ('csp "Main"', 'csp "Loss of flow"', "loop"),
    ],
)
def test_a_faulty_galileo_file_names_its_line_and_cause(old, new, message):
    with pytest.raises(BadFile, match=message):
        galileo(PUMPS.replace(old, new))


def test_a_spare_that_contradicts_its_gate_keeps_its_dormancy_with_a_warning():
    _, warnings = read_model("p.dft", PUMPS.replace('"Standby" lambda=1', '"Standby" lambda=1 dorm=0.5').encode())
    assert warnings == ["The spare Standby of the csp gate Pumps keeps its own dorm=0.5."]


WORDS = [
    *'";=/*[]{},.-0\n#\0\\λ',
    "and",
    "pand",
    "seq",
    "wsp",
    "fdep",
    "1of2",
    '"Main"',
    '"Power"',
    '"ok"',
    "prob=1",
    "1e308",
]


@settings(max_examples=300)
@given(st.sampled_from([("m.toml", MONITOR), ("p.dft", PUMPS)]), st.data())
def test_a_damaged_file_gives_a_probability_or_a_refusal(file, data):
    name, words = file[0], file[1].split(" ")
    for _ in range(data.draw(st.integers(1, 2))):
        position = data.draw(st.integers(0, len(words) - 1))
        words[position : position + data.draw(st.integers(0, 1))] = [data.draw(st.sampled_from(WORDS))]
    with suppress(Refused):
        assert 0 <= probability(read_model(name, " ".join(words).encode())[0], 1) <= 1
