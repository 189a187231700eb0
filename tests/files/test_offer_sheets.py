import pytest
from hypothesis import given
from hypothesis import strategies as st

from ceap_gui import Row, ScenarioError
from ceap_gui.files import pasted
from ceap_gui.files.offer_sheets import RowsSheet

OFFER = (Row(-3, -1, 1.5, -0.5), Row(-1, 0, 2))


def read(text):
    sheet = RowsSheet()
    return sheet.read(sheet.arranged(pasted.read_cells(text), None)[0])


@pytest.mark.parametrize(
    "text",
    [
        "-3\t-1\t1.5x-0.5\r\n-1\t0\t2x\r\n",
        "-3;-1;1,5x − 0,5\n\n;;\n-1;0;2x",
        "-3,-1,1.5x-0.5\n-1,0,2x",
        "-3, -1, 1.5x - 0.5\n-1, 0, 2x",
        '-3,-1,"1,5x-0,5"\n-1,0,2x',
        "-3 -1 1,5x - 0,5\n-1  0  2x",
        "[-3,-1] 1.5x-0.5\n[-1,0] 2x",
        "[−3; −1]\t1,5x − 0,5\n[-1, 0]: 2x",
        "\ufeffMy offer\t\t\nFROM (kWh)\tTo\tPrice for x\n-3\t-1\t1.5x-0.5\n-1\t0\t2x",
        "Offer 2026\t\t\nFrom\tTo\tPrice\n-3\t-1\t1.5x-0.5\n-1\t0\t2x",
        "2026 offer\t\t\nFrom\tTo\tPrice\n-3\t-1\t1.5x-0.5\n-1\t0\t2x",
        "slope,intercept,min,max\n1.5,-0.5,-3,-1\n2,0,-1,0",
        "\t-3\t-1\t1,5\t-0,5\t\n\t-1\t0\t2\t\t",
    ],
)
def test_pasted_tables_read_alike(text):
    assert read(text) == (OFFER, [])


def test_the_rest_of_a_table_settles_an_ambiguous_number():
    assert read("0;1,500;0,5x")[0] == (Row(0, 1.5, 0.5),)
    assert read("0;1.500;0,5x")[0] == (Row(0, 1500, 0.5),)
    assert read("0\t1,500\t0.5x")[0] == (Row(0, 1500, 0.5),)
    assert "could mean" in read("0\t1,500\t2x")[1][0].message
    with pytest.raises(ScenarioError, match="several ways"):
        read("[0,5,2] 1x")


def test_one_number_with_a_decimal_comma_is_one_cell():
    assert pasted.read_cells("1,5\n2,25") == [["1.5"], ["2.25"]]
    assert pasted.read_cells("1,5x - 0,5") == [["1.5x-0.5"]]


@given(st.text('0123456789x.,;\t\n -[]"aé', max_size=30))
def test_any_paste_ends_in_a_rectangle_or_a_clear_error(text):
    try:
        rows, _ = RowsSheet().arranged(pasted.read_cells(text), None)
    except ScenarioError as error:
        assert str(error).endswith(".")
    else:
        assert len({len(row) for row in rows}) <= 1


def test_one_wide_row_cannot_blow_a_paste_up():
    with pytest.raises(ScenarioError, match="the limit is 500,000 cells"):
        pasted.read_cells("1\t" * 9000 + "\n1" * 9000)
