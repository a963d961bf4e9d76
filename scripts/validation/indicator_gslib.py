"""The figures of docs/validation.md that come from GSLIB's example data.

scripts/python scripts/validation/indicator_gslib.py FOLDER, where FOLDER holds gslib_cluster.csv (x, y, primary,
secondary, weight) and gslib_true.csv (x, y, primary, secondary)
"""

import sys
from pathlib import Path

import numpy as np

from aquifield.algorithms.geostat.indicator.calibration import Pairs, calibrate, judge
from aquifield.algorithms.geostat.indicator.cokriging import krige_indicators
from aquifield.algorithms.geostat.indicator.coupling import CHOICES
from aquifield.algorithms.geostat.indicator.hard import hard_data
from aquifield.algorithms.geostat.indicator.order import class_shares
from aquifield.algorithms.geostat.indicator.reproduction import Reproduction
from aquifield.algorithms.geostat.indicator.sequential import Simulation
from aquifield.algorithms.geostat.indicator.soft import SoftSource
from aquifield.algorithms.geostat.indicator.study import Choices, prepare
from aquifield.algorithms.geostat.samples import Samples
from aquifield.algorithms.grid import Grid
from aquifield.algorithms.progress import NO_PROGRESS
from aquifield.algorithms.stack import StackGrid

QUIET, THRESHOLDS = NO_PROGRESS.quiet(), np.array([0.5, 1, 2.5, 5, 10])
GRID = StackGrid(Grid(0, 50, 1, 1, 50, 50))
data, truth = (
    np.loadtxt(Path(sys.argv[1]) / f"gslib_{name}.csv", delimiter=",", skiprows=1) for name in ("cluster", "true")
)
unsampled = truth[~np.isin(GRID.cell_of(truth[:, :2]), GRID.cell_of(data[:, :2]))]


def brier(study):
    known = unsampled[:, 2, None] <= study.thresholds
    return np.mean((krige_indicators(study, unsampled[:, :2])[0] - known) ** 2)


def study(weights, thresholds, pairs=None, soft=truth[:, 3], **choices):
    hard = hard_data(Samples(data[:, :2], data[:, 2]), "log10", weights, progress=QUIET)
    sources = (
        [] if pairs is None else [SoftSource("soft", truth[:, :2], soft, calibrate(pairs, thresholds, None, QUIET))]
    )
    return prepare(hard, sources, Choices(thresholds, **choices), QUIET)


def shuffles(weights):
    alone, ratios, praised = brier(study(weights, THRESHOLDS)), [], 0
    at_data = np.argsort(GRID.cell_of(truth[:, :2]))[GRID.cell_of(data[:, :2])]
    for seed in range(20):
        noise = np.random.default_rng(seed).permutation(truth[:, 3])
        pairs, true_pairs = (Pairs.of(data[:, 2], soft, weights) for soft in (noise[at_data], data[:, 3]))
        calibration = calibrate(pairs, THRESHOLDS, None, QUIET)
        praised += judge(pairs, calibration).is_useful
        cases = (pairs, {}), (true_pairs, {}), (pairs, {"b": calibration.b})
        ratios.append([brier(study(weights, THRESHOLDS, each, noise, **b)) / alone - 1 for each, b in cases])
    for name, column in zip(
        ("noise", "noise with the true calibration", "noise with its plain B"), np.transpose(ratios)
    ):
        print(f"  {name}: {column.mean():+.2%} on average, {column.max():+.2%} at worst")
    print(f"  noise is called worth using in {praised} of 20")


def reproduction(name, case):
    found, simulation = Reproduction(case, GRID), Simulation(case, GRID, 96, 1)
    for values in simulation:
        found.add(values)
    gap = np.abs(np.mean(found.proportions, axis=0) - class_shares(case.cdf)).max()
    model = [each.model.variogram(found.lags) * share * (1 - share) for each, share in zip(case.correlations, case.cdf)]
    misfit = np.abs(np.mean(found.variograms, axis=0) - model)
    print(
        f"  {name}: proportions within {gap:.3f}; variograms within {misfit.max():.3f}, or "
        f"{(misfit / np.std(found.variograms, axis=0)).max():.1f} SD of one realisation"
    )
    print(f"    {simulation.corrections.summary()}")


print("B:", calibrate(Pairs.of(data[:, 2], data[:, 3]), THRESHOLDS, THRESHOLDS, QUIET).b.round(4))
for label, weights in (("No weights", None), ("GSLIB's weights", data[:, 4])):
    pairs = Pairs.of(data[:, 2], data[:, 3], weights)
    print(f"{label}\n  Brier score, hard only: {brier(study(weights, THRESHOLDS)):.4f}")
    for choice in CHOICES:
        print(f"  {choice}: {brier(study(weights, THRESHOLDS, pairs, covariance=choice)):.4f}")
    print(f"  with default thresholds: {brier(study(weights, None)):.4f}, {brier(study(weights, None, pairs)):.4f}")
    shuffles(weights)
    reproduction("hard only", study(weights, THRESHOLDS))
    reproduction("Markov–Bayes", study(weights, THRESHOLDS, pairs))
