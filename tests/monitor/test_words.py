import pytest

from monitor.words import amount, figure, label, listed


@pytest.mark.parametrize(
    ("value", "of_a_model", "measured"),
    [
        (0.123456, "0.1235", "0.123"),
        (-12.3456, "-12.35", "-12.3"),
        (225.24, "225.2", "225.2"),
        (123456.7, "123457", "123457"),
        (-0.0, "0", "0"),
        (1.234e-7, "1.2e-07", "1.2e-07"),
    ],
)
def test_a_measured_value_is_given_fewer_digits_than_a_models(value, of_a_model, measured):
    assert (figure(value), amount(value, ""), amount(value, "mm")) == (of_a_model, measured, f"{measured} mm")


def test_a_key_takes_the_longest_unit_that_it_ends_in():
    assert [label(key) for key in ("max_hoop_kn_m", "x_m", "gain")] == ["Max hoop (kN/m)", "x (m)", "Gain"]


def test_a_long_list_says_how_many_it_leaves_out():
    assert (listed("abc", 3), listed("abcde", 3)) == ("a, b, c", "a, b, c and 2 more")
