"""Identification, from a GeoPackage of wells and CSV tables to K at the wells."""

import sys
from pathlib import Path

import numpy as np

from .data import write_table
from .harness import Case
from .kriging_cases import runner


def network(folder, shape, days, pumps):
    """A site with a known truth, and its inputs."""
    import headless

    headless.start()
    sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
    from support.qgis import layer, save
    from support.wells import cell_model

    site = cell_model(shape=shape, count=days, noise=0.005, pumps=pumps, rain=True, missing=0.03)
    inputs = {"INPUT": save(layer(site.wells.xy, well=site.wells.ids), folder / "wells.gpkg")}
    for name, series, field in (
        ("LEVELS", site.levels, "level"),
        ("RECHARGE", site.recharge, "recharge"),
        ("PUMPING", site.pumping, "rate"),
    ):
        columns = {"well": series.well, "date": series.time.astype("datetime64[D]"), field: series.value.round(5)}
        inputs[name] = write_table(folder / f"{name}.csv", **columns)
    return site, {**inputs, "BASE": 0, "CONDUCTIVITY": 36, "STORAGE": 0.1}


def identification(days):
    def prepare(folder):
        site, inputs = network(folder, (20, 10), days, pumps=10)
        work = runner("identify", **inputs, OUTPUT=str(folder / "k.gpkg"))

        def work_and_score():
            from support.qgis import column

            work()
            error = np.log10(column(folder / "k.gpkg", "k") / site.k)[site.inner]
            return f"RMSE of log10 K at the inner wells {np.sqrt(np.mean(error**2)):.3f}"

        return work_and_score

    return prepare


CASES = [
    Case("identify", "Identify K: 200 wells, 3 years of daily levels", identification(1095), repeats=1),
    Case("identify-long", "The same, 6 years", identification(2190), repeats=1),
]
