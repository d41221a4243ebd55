import pytest

from faulttrees.formats import gate_table
from tests.sheets.reading import read

SAYINGS = {
    "The failure is dormant until the valve is demanded": True,
    "No effect, latent fault in the standby lane": True,
    "Stays hidden while the main pump runs": True,
    "There is no dormant failure of this part": False,
    "The screw is hidden behind a panel": False,
    "Takes up the latent heat of the ice": False,
}


@pytest.mark.parametrize("heading", ["Remarks", "Bob's view", "End effect"])
def test_a_sentence_that_calls_a_failure_dormant_is_a_doubt_unless_the_row_has_an_interval(heading):
    rows = [f"Valve {at};Stuck;;{said}" for at, said in enumerate(SAYINGS)] + [
        "Pump;Seized;500;It stays dormant for long"
    ]
    sheet = read("\n".join([f"Item;Failure mode;Check interval (h);{heading}", *rows]))
    [doubt] = [one for one in sheet.doubts if "stays hidden" in one.message]
    assert (doubt.may_lower, "on lines 2 to 4 " in doubt.message) == (True, True)


@pytest.mark.parametrize(("said", "is_doubt"), SAYINGS.items())
def test_so_it_is_in_a_gate_table(said, is_doubt):
    rows = [["Name", "Type", "Inputs", "Rate", "Notes"], ["TOP", "OR", "A"], ["A", "basic", "", "1e-6", said]]
    assert any("A is read as evident" in one for one in gate_table.read("tree.csv", rows).warnings) == is_doubt
