import pytest

from assessments.sheets.figures import clock_time


@pytest.mark.parametrize(
    ("seconds", "written"),
    [(7080, "1 h 58 min"), (7200, "2 h"), (3599.9, "1 h"), (900, "15 min"), (150, "2 min 30 s"), (0.5, "0.5 s")],
)
def test_a_phase_is_written_as_on_a_clock(seconds, written):
    assert clock_time(seconds / 3600).split() == written.split()
