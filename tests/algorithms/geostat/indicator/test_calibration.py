import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from aquifield.algorithms.errors import InputError
from aquifield.algorithms.geostat.indicator.calibration import Pairs, calibrate, judge
from aquifield.algorithms.geostat.indicator.calibration_file import (
    calibration_from_json,
    calibration_to_json,
    read_calibration,
)
from aquifield.algorithms.geostat.indicator.order import Corrections, in_order
from aquifield.algorithms.geostat.indicator.thresholds import parse_levels, quantile_levels
from aquifield.algorithms.progress import NO_PROGRESS
from support.data import ROOT, listening, shared_table

QUIET, LEVELS = NO_PROGRESS.quiet(), np.array([-0.5, 0.0, 0.5])
FIXTURE = ROOT / "tests" / "fixtures" / "calibration-v1.json"


def pairs(correlation, count=60, seed=0):
    values, noise = np.random.default_rng(seed).normal(size=(2, count))
    return Pairs.of(values, correlation * values + np.sqrt(1 - correlation**2) * noise)


def test_b_equals_the_reference_on_gslib_data():
    data, levels = shared_table("data/gslib_cluster.csv"), np.array([0.5, 1, 2.5, 5, 10])
    found = calibrate(Pairs.of(data["Primary"], data["Secondary"]), levels, levels)
    assert found.b == pytest.approx([0.607, 0.541, 0.563, 0.530, 0.293], abs=0.002)


def test_a_perfect_soft_variable_has_b_of_one():
    found = calibrate(pairs(1.0), LEVELS, LEVELS)
    assert np.r_[found.b, found.validated_b] == pytest.approx(1)


def test_cross_validated_b_equals_calibrating_without_each_pair():
    data = pairs(0.7)
    data = Pairs.of(data.values, data.soft, np.random.default_rng(1).uniform(0.5, 2, 60))
    y = np.empty((60, 3))
    for row in range(60):
        others = Pairs.of(*(np.delete(each, row) for each in (data.values, data.soft, data.weights)))
        y[row] = calibrate(others, LEVELS, LEVELS).table[(data.soft[row] > LEVELS).sum()]
    expected = [
        np.average(column, weights=data.weights * below) - np.average(column, weights=data.weights * ~below)
        for column, below in zip(y.T, data.values <= LEVELS[:, None])
    ]
    assert calibrate(data, LEVELS, LEVELS).validated_b == pytest.approx(expected)


def test_a_weight_of_two_counts_as_a_repeated_or_a_borrowed_pair():
    data, weights = pairs(0.6), np.r_[np.full(20, 2.0), np.ones(40)]
    weighted = calibrate(Pairs.of(data.values, data.soft, weights), LEVELS, LEVELS)
    repeated = calibrate(data.borrowing(Pairs.of(data.values[:20], data.soft[:20])), LEVELS, LEVELS)
    assert weighted.table == pytest.approx(repeated.table)
    assert weighted.b == pytest.approx(repeated.b)


def test_the_verdict_tells_a_useful_variable_from_noise_and_from_misleading_borrowed_pairs():
    def is_useful(data):
        return judge(data, calibrate(data, progress=QUIET)).is_useful

    assert is_useful(pairs(0.8))
    assert sum(is_useful(pairs(0.0, seed=seed)) for seed in range(10)) <= 1
    assert not is_useful(pairs(-0.8, 20).borrowing(pairs(0.9, 200, seed=1)))


def test_an_empty_soft_class_is_joined_and_named():
    progress, said = listening()
    found = calibrate(pairs(0.7), LEVELS, np.array([-50, 0, 1e-9, 50]), progress)
    assert found.breaks.tolist() == [0]
    assert "Warning: Empty soft classes are joined to a neighbour: up to -50, 0 to 1e-09, above 50" in said[0]
    with pytest.raises(InputError, match="SOFT_BREAKS puts every pair in one class"):
        calibrate(pairs(0.7), LEVELS, np.array([50.0]))


@pytest.mark.parametrize("typed", ["0.5,1,2.5", "0.5, 1, 2.5", "0,5; 1; 2,5", "5e-1 1 2.5", "[0.5,1,2.5]"])
def test_thresholds_are_read_as_people_type_them(typed):
    assert parse_levels(typed, "THRESHOLDS").tolist() == [0.5, 1, 2.5]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("1,3,2", "2 follows 3"),
        ("1,1", "out of order"),
        ("1,2 m/d", "'m/d'"),
        ("0,5 1,5", "unclear"),
        ("1,000", "unclear"),
    ],
)
def test_unclear_thresholds_are_refused(typed, message):
    with pytest.raises(InputError, match=message):
        parse_levels(typed, "THRESHOLDS")


@given(st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=60).filter(lambda values: len(set(values)) > 1))
def test_quantiles_rise_and_leave_no_class_empty(values):
    levels = quantile_levels(np.array(values), np.ones(len(values)), 6)
    assert np.bincount(np.searchsorted(levels, values), minlength=len(levels) + 1).all()


@given(arrays(float, (4, 6), elements=st.floats(-3, 3)))
def test_corrected_probabilities_are_in_order_and_stay_so(raw):
    ordered = in_order(raw)
    assert (np.diff(ordered, prepend=0, append=1) >= 0).all()
    assert (in_order(ordered) == ordered).all()


def test_corrections_are_counted_and_sized():
    raw = np.array([[0.1, 0.5, 0.9], [-0.1, 0.6, 0.4]])
    found = Corrections.none(3).adding(raw, in_order(raw))
    assert in_order(raw)[1] == pytest.approx([0, 0.5, 0.5])
    assert (found.distributions, found.corrected, found.mean_size) == (2, 1, pytest.approx(0.1))


def test_a_file_of_version_1_is_read_and_written_back_unchanged():
    found = read_calibration(FIXTURE)
    assert (found.thresholds.tolist(), found.value_unit, found.counts.sum()) == ([6e-10, 9e-10, 6e-9], "m/s", 75)
    assert json.loads(calibration_to_json(found)) == json.loads(FIXTURE.read_text())
    assert found.converted("cm/s").thresholds.tolist() == [6e-8, 9e-8, 6e-7]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "later Aquifield"),
        ({"format": "aquifield-model"}, "Calibrate soft data"),
        ({"b": [0.1]}, '"b" must hold 3 numbers'),
        ({"b": [0.1, None, "x"]}, '"b" must hold'),
        ({"cdf": [10, 20, 50]}, "between 0 and 1"),
        ({"thresholds": [3, 2, 1]}, "out of order"),
        ({"table": [[0.9, 0.5, 1]] * 6}, "must not fall"),
    ],
)
def test_a_damaged_file_is_refused_by_its_key(change, message):
    with pytest.raises(InputError, match=message):
        calibration_from_json(json.dumps({**json.loads(FIXTURE.read_text()), **change}))
