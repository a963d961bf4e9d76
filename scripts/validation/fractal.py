"""Prints the fractal figures of docs/validation.md: scripts/python scripts/validation/fractal.py [TRIALS]"""

import sys

import numpy as np

from aquifield.algorithms.geostat.fractal.analysis import analyse_cores
from aquifield.algorithms.geostat.fractal.cascade import Cascade, Intervals, generate_profiles, variance_by_level
from aquifield.algorithms.geostat.fractal.cores import Cores, arrange_cores
from aquifield.algorithms.geostat.fractal.spectrum import Spectrum, epsilon_by_paper
from aquifield.algorithms.progress import NO_PROGRESS

QUIET = NO_PROGRESS.quiet()
UNIT = Intervals(np.zeros(1), np.ones(1), np.ones(1))
THETA = 2.0
# Name: cores, cells, and how they are sampled.
CASES = {
    "20 whole cascades of 256 cells": (20, 256, {}),
    "20 whole cascades of 64 cells": (20, 64, {}),
    "20 windows of 256 cells": (20, 256, {"window": True}),
    "20 windows of 64 cells": (20, 64, {"window": True}),
    "20 whole cascades of 256, 20% missing": (20, 256, {"missing": 0.2}),
    "20 windows of 64, 30% missing": (20, 64, {"window": True, "missing": 0.3}),
    "20 windows of 64, positions off by up to 0.3 cells": (20, 64, {"window": True, "jitter": 0.3}),
    "1 window of 256 cells": (1, 256, {"window": True}),
}


def sampled(random, epsilon, count, cells, window=False, missing=0.0, jitter=0.0):
    """A window lies anywhere in a cascade 16 times as long, which is not what the analysis imitates."""
    extra = 4 * window
    cascade = Cascade(THETA / epsilon**extra, epsilon, int(np.log2(cells)) + extra)
    whole = cascade.refine(np.ones((count, 1)), random)
    start = random.integers(0, whole.shape[1] - cells + 1, (count, 1))
    values = np.take_along_axis(whole, start + np.arange(cells), axis=1)
    core, cell = np.nonzero(random.random(values.shape) >= missing)
    positions = cell + random.uniform(-jitter, jitter, len(cell))
    return arrange_cores(positions, values[core, cell], core, progress=QUIET), Cores.from_cells(list(values), 1.0)


def the_papers_figures():
    for epsilon, printed in ((1.0, 0.96), (1.25, 1.41), (1.5, 1.76)):
        sets = [generate_profiles(UNIT, Cascade(THETA, epsilon, 10), 200, seed) for seed in range(20)]
        zetas = [float(Spectrum.of([each.conductivity]).zeta) for each in sets]
        error = max(np.abs(each.harmonic_mean - 1).max() for each in sets)
        print(f"ε {epsilon}: ζ {np.mean(zetas):.3f} ({min(zetas):.3f} to {max(zetas):.3f}), paper {printed}; ", end="")
        print(f"largest error of the harmonic mean {error:.1e}")
    variance = variance_by_level(generate_profiles(UNIT, Cascade(THETA, 1.0, 12), 200), 12)
    slope, fit = np.polyfit(np.arange(13), variance, 1)[0], np.corrcoef(np.arange(13), variance)[0, 1] ** 2
    print(f"ε 1: the variance of log10 K grows by {slope:.4f} a level, R² {fit:.5f}\n")


def recovery(trials):
    print("| Cores | ε: bias, SD | θ: bias, SD | Within 0.05 and 25% | Intervals hold ε, θ | ", end="")
    print("Bias of ε from ζ: equation 14, corrected | Shift of ζ by gaps | α test rejects |\n" + "|---" * 8 + "|")
    for number, (name, (count, cells, options)) in enumerate(CASES.items()):
        rows = []
        for trial, epsilon in enumerate(np.linspace(1.05, 1.25, trials)):
            cores, complete = sampled(np.random.default_rng([number, trial]), epsilon, count, cells, **options)
            found = analyse_cores(cores, trial, QUIET)
            miss, ratio = found.epsilon.value - epsilon, found.theta.value / THETA
            rows.append(
                (
                    miss,
                    np.log(ratio),
                    abs(miss) < 0.05 and abs(ratio - 1) < 0.25,
                    found.epsilon.low < epsilon < found.epsilon.high,
                    found.theta.low < THETA < found.theta.high,
                    epsilon_by_paper(found.zeta.value) - epsilon,
                    found.epsilon_from_zeta.value - epsilon,
                    found.zeta.value - Spectrum.of(complete.blocks).zeta,
                    found.alpha_test.p_cascade < 0.05,
                )
            )
        mean, sd = np.nanmean(rows, axis=0), np.nanstd(rows, axis=0, ddof=1)
        print(
            f"| {name} | {mean[0]:+.3f}, {sd[0]:.3f} | {mean[1]:+.0%}, {sd[1]:.0%} | {mean[2]:.0%} | {mean[3]:.0%}, "
            f"{mean[4]:.0%} | {mean[5]:+.3f}, {mean[6]:+.3f} | {mean[7]:+.2f} | {mean[8]:.0%} |",
            flush=True,
        )


if __name__ == "__main__":
    the_papers_figures()
    recovery(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
