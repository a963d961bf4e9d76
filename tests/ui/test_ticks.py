from datetime import datetime, timezone

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from aquifield.ui import ticks


@given(st.floats(-1e3, 1e3), st.floats(1e-2, 1e3), st.integers(-9, 6), st.integers(4, 12))
def test_a_linear_label_says_where_it_stands(low, span, power, count):
    low, span = low * 10.0**power, span * 10.0**power
    found = ticks.linear(low, low + span, count)
    assert 1 <= len(found) <= count + 1
    for value, label in found:
        assert float(label) == approx(value, abs=1e-4 * span) and -1e-6 <= (value - low) / span <= 1 + 1e-6


@given(st.floats(-12, 6), st.floats(0.5, 10))
def test_a_logarithmic_label_is_the_value_itself(low, span):
    found = ticks.logarithmic(low, low + span, 6)
    assert 1 <= len(found) <= 6 and [np.log10(float(label)) for _, label in found] == approx([at for at, _ in found])


@given(st.floats(-2e9, 4e9), st.floats(3, 9.5))
def test_a_date_label_agrees_with_the_calendar(low, power):
    found = ticks.dates(low, low + 10**power, 8)
    assert 1 <= len(found) <= 9
    for second, label in found:
        assert label in f"{datetime.fromtimestamp(second, timezone.utc):%Y-%m-%d %H:%M}"
