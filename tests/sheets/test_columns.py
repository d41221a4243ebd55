import pytest
from hypothesis import given
from hypothesis import strategies as st

from assessments.sheets.columns import Day, Hours, Number, Rate, Share


@pytest.mark.parametrize("column", [Number, Rate, Hours, Share])
@given(value=st.floats(0, 1) | st.floats(0, 1e300))
def test_a_number_reads_back_as_it_is_shown(column, value):
    """The grid finds a conflict by sending back the text that it showed."""
    column = column("name", "Label", maximum=None)
    assert column.parse(column.show(value)) == value


@pytest.mark.parametrize("text", ["2031-04-03", "2031/4/3", "2031-04-03 00:00:00"])
def test_a_date_is_read_year_first(text):
    assert Day("due", "Due").parse(text) == "2031-04-03"


@pytest.mark.parametrize("text", ["03/04/2031", "2031-02-30", "soon", 47000])
def test_a_doubtful_or_impossible_date_is_refused(text):
    with pytest.raises(ValueError, match="is not a date"):
        Day("due", "Due").parse(text)
