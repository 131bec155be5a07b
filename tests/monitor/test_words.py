import pytest

from monitor.words import amount, ends_in_words, estimate_in_words, figure, label, listed


@pytest.mark.parametrize(
    ("value", "of_a_model", "measured"),
    [
        (0.123456, "0.1235", "0.123"),
        (-12.3456, "-12.35", "-12.3"),
        (225.24, "225.2", "225.2"),
        (123456.7, "123457", "123457"),
        (-0.0, "0", "0"),
        (1.234e-7, "1.2e-07", "0"),
    ],
)
def test_a_measured_value_is_given_fewer_digits_than_a_models(value, of_a_model, measured):
    assert (figure(value), amount(value, ""), amount(value, "mm")) == (of_a_model, measured, f"{measured} mm")


@pytest.mark.parametrize(
    ("value", "low", "high", "shown", "ends"),
    [
        (225.24, 210.7, 239.9, "225", "211 to 240"),
        (-0.04, -0.61, 0.53, "0.0", "-0.6 to 0.5"),
        (0.31234, 0.2911, 0.3336, "0.31", "0.29 to 0.33"),
        (1.5, -0.2, 8.0, "2", "0 to 8"),
    ],
)
def test_an_estimate_has_no_more_digits_than_its_range_supports(value, low, high, shown, ends):
    assert (estimate_in_words(value, low, high), ends_in_words(low, high)) == (shown, ends)


def test_a_key_takes_the_longest_unit_that_it_ends_in():
    assert [label(key) for key in ("max_hoop_kn_m", "x_m", "gain")] == ["Max hoop (kN/m)", "x (m)", "Gain"]


def test_a_long_list_says_how_many_it_leaves_out():
    assert (listed("abc", 3), listed("abcde", 3)) == ("a, b, c", "a, b, c and 2 more")
