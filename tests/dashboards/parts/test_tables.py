import numpy as np
import pandas as pd

from dashboards.parts.tables import for_reading


def test_a_curve_has_headings_in_words_and_the_digits_of_its_range():
    moment = np.array([-0.004, 12.3456])
    curve = pd.DataFrame({"s_m": [0.0, 1.0], "moment_knm_m": moment})
    shown = for_reading(curve.assign(moment_knm_m_low=moment - 0.5, moment_knm_m_high=moment + 0.5))
    assert list(shown) == ["s (m)", "Moment (kNm/m)", "Moment, 95% range from (kNm/m)", "Moment, 95% range to (kNm/m)"]
    assert list(map(str, shown["Moment (kNm/m)"])) == ["0.0", "12.3"]


def test_each_row_of_values_has_the_digits_of_its_own_range():
    rows = [(225.24, 210.7, 239.9), (0.31234, 0.2911, 0.3336), (1.23456, None, None)]
    shown = for_reading(pd.DataFrame(rows, columns=["value", "low", "high"]))
    assert list(shown["Value"]) == [225, 0.31, 1.23]
