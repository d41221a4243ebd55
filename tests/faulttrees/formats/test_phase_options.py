import json
import math

import pytest

from config.commands.main import main
from faulttrees.engine import laws
from faulttrees.formats.openpsa_export import write
from tests.faulttrees.engine.test_phases import ROTOR_PHASES, rotors
from tests.faulttrees.engine.trees import tree
from tests.tolerance import approx

LIFE = ["--flight-hours", "0.5", "--life-hours", "1000"]
PHASES = [word for name, hours in ROTOR_PHASES for word in ("--phase", f"{name}={hours}")]
CHAIN = """initial = "ok"
failed = ["lost"]
[parameters]
stops = 1e-5
[[transitions]]
from = "ok"
to = "lost"
rate = "stops"
[[phases]]
name = "hover"
hours = 0.1
parameters = { stops = 1e-3 }
[[phases]]
name = "cruise"
hours = 0.4
"""


@pytest.fixture
def plain(tmp_path):
    events = {"L": laws.Evident(1e-5), "R": laws.Evident(1e-5), "S": laws.Latent(2e-7, 50), "F": laws.Fixed(1e-3)}
    (path := tmp_path / "plain.xml").write_bytes(
        write(tree({"T": "or G H", "G": "and L R", "H": "and L S", "U": "or F"}, events))
    )
    return str(path)


def answer(capsys, *words):
    assert not main([*words, "--json"])
    return json.loads(capsys.readouterr().out)


def test_rates_by_phase_come_from_the_options_or_from_an_exported_file(capsys, plain, tmp_path):
    rates = [f"--rates={name}=hover_out: 6e-5; hover_in: 60 fpmh" for name in "LR"] + ["--rates=S=cruise: 1e-7"]
    found = answer(capsys, "solve", plain, "--top", "T", *LIFE, *PHASES, *rates, "--present-in", "hover_out")
    assert found["average_flight"] == approx(9.038052927235693e-12, rel=1e-9)
    (exported := tmp_path / "rotors.xml").write_bytes(write(rotors()))
    found = answer(capsys, "solve", str(exported), *LIFE, "--evident-top", "--arises-in", "cruise")
    assert found["average_flight"] == approx(4.394445482217873e-11, rel=1e-9)
    assert found["second_method"]["outcome"] == "agrees"


def test_a_fixed_event_arises_in_the_phase_that_it_names(capsys, plain):
    words = ["--top", "U", *LIFE, *PHASES, "--evident-top", "--arises-in", "cruise", "--occurs-in", "F=cruise"]
    assert answer(capsys, "solve", plain, *words)["average_flight"] == approx(1e-3)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([*LIFE, *PHASES, "--arises-in", "cruise"], "evident"),
        ([*LIFE, *PHASES, "--arises-in", "cruise", "--evident-top"], "no place in time"),
        ([*LIFE, *PHASES, "--present-in", "taxi"], "no phase taxi"),
        ([*LIFE, *PHASES, "--present-in", "cruise", "--arises-in", "cruise"], "either"),
        ([*LIFE, *PHASES[:2], "--present-in", "hover_out"], "add up"),
        ([*LIFE, "--phase", "cruise"], "NAME=HOURS"),
        ([*LIFE, *PHASES, "--rates", "F=cruise: 1e-6"], "no constant rate"),
        ([*LIFE, *PHASES, "--occurs-in", "F=taxi"], "taxi"),
        (["--hours", "5", *PHASES], "flight profile"),
    ],
)
def test_what_has_no_meaning_is_refused(capsys, plain, words, cause):
    assert main(["solve", plain, "--top", "U", *words]) == 2
    assert cause in capsys.readouterr().err


def test_a_chain_takes_a_window_over_its_own_phases_or_over_those_given(capsys, tmp_path):
    (path := tmp_path / "rotor.toml").write_text(CHAIN)
    words = ["markov", str(path), *LIFE, "--evident-top"]
    assert answer(capsys, *words, "--present-in", "hover")["average_flight"] == approx(-math.expm1(-1e-4))
    found = answer(capsys, *words, "--phase", "early=12 min", "--phase", "late=0.3", "--arises-in", "late")
    assert found["average_flight"] == approx(math.exp(-1.01e-4) * -math.expm1(-3e-6))
    assert main([*words, "--phase", "cruise=0.4", "--phase", "hover=0.1", "--present-in", "hover"]) == 2
    assert "another time" in capsys.readouterr().err
