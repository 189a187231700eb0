import pytest
from hypothesis import given
from hypothesis import strategies as st

from ceap_gui import ScenarioError
from ceap_gui.model.numbers import money, parse_capacity, parse_number, parse_price, price_text, rounded

numbers = st.floats(-1e18, 1e18)


@pytest.mark.parametrize(
    ("text", "price"),
    [
        ("1.5x-0.5", (1.5, -0.5)),
        ("1,5x − 0,5", (1.5, -0.5)),
        (" 2 * X + 1 ", (2, 1)),
        ("-x", (-1, 0)),
        ("4", (0, 4)),
        ("4 - 2·x", (-2, 4)),
        ("x*3", (3, 0)),
        ("1e-05x+2E+3", (1e-5, 2000)),
        ("2x + -1", (2, -1)),
        ("0,125x", (0.125, 0)),
    ],
)
def test_prices_read_as_people_write_them(text, price):
    assert parse_price(text) == price


@pytest.mark.parametrize(
    "text", ["", "x x", "2x+3x", "1+2", "2y", "nan", "1e999x", "2 3x", "x^2", "-", "2x-"]
)
def test_bad_prices_are_refused(text):
    with pytest.raises(ScenarioError):
        parse_price(text)


@given(numbers, numbers)
def test_a_price_keeps_every_digit(slope, intercept):
    assert parse_price(price_text(slope, intercept)) == (slope, intercept)


@given(st.text("0123456789x.,+-e* −·\t", max_size=12) | st.text(max_size=6))
def test_any_text_ends_in_numbers_or_a_clear_error(text):
    for parse in (parse_price, parse_number):
        try:
            assert "nan" not in repr(parse(text))
        except ScenarioError as error:
            assert str(error).endswith(".")


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [
        ("1.234,5", None, 1234.5),
        ("1,234.5", None, 1234.5),
        ("1 234,5", None, 1234.5),
        ("1'234", None, 1234),
        ("1,234,567", None, 1234567),
        ("1,500", ",", 1.5),
        ("1,500", ".", 1500),
        ("1.500", None, 1.5),
        ("− 3", None, -3),
    ],
)
def test_thousands_and_decimal_marks(text, mark, number):
    assert parse_number(text, mark) == number


def test_an_ambiguous_number_says_why():
    with pytest.raises(ScenarioError, match=r"could mean 1\.5 or 1500"):
        parse_number("1,500")


def test_capacities():
    assert [parse_capacity(text) for text in ("", "∞", "Unlimited", "2,5")] == [None, None, None, 2.5]
    with pytest.raises(ScenarioError, match="negative"):
        parse_capacity("-1")


def test_figures_have_sensible_digits():
    assert [rounded(x) for x in (0.1 + 0.2, 1234.56, -2, 0.000123456)] == ["0.3", "1235", "−2", "0.0001235"]
    assert [money(x) for x in (2, -4.75, 0.00125, -0.0)] == ["2.00", "−4.75", "0.00125", "0.00"]
