from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...algorithms import units
from ...algorithms.geostat.fractal.cascade import MOST_LEVELS, Cascade, Intervals, generate_profiles
from .. import declare, papers, simulation_parameters
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ..job import Job


class FractalProfile(Algorithm):
    """Generates K along a core, by the cascade of Saito and Kawatani. Each interval is halved, and its halves get a
    higher and a lower K with the same harmonic mean, so flow along the whole core never changes.

    θ sets the contrast at the first halving: a smaller θ gives more. It is multiplied by ε at each further level, so
    ε = 1 is equally rough at all scales, and a larger ε is smoother. “Analyse cores” finds both from measurements.

    Given a coarse profile, it refines each of its intervals instead, and keeps their K.

    Example: 2.5 m, 5 levels, θ 2.6 and ε 1.17 give 32 cells of 7.8 cm, like the paper's cores of glacial outwash.
    """

    ID = "fractalprofile"
    TITLE = "Generate fractal profiles"
    TAGS = "cascade, synthetic core, permeability, heterogeneity, downscale, refine, harmonic mean"
    MANUAL = "fractal-profiles.md"
    ICON = "core"
    PAPER = papers.SAITO

    def declare(self) -> list[Any]:
        rare: dict[str, Any] = {"optional": True, "advanced": True}
        return [
            declare.number("LENGTH", "Length (m; empty: 1, or the longest coarse interval)", optional=True),
            declare.number("LEVELS", f"Number of halvings (1 to {MOST_LEVELS})", 8, integer=True),
            declare.number(
                "CONDUCTIVITY", "Harmonic mean of K (in the unit of K; empty: 1)", decimals=15, optional=True
            ),
            declare.text("VALUE_UNIT", "Unit of K, such as m/s or m/d", optional=True),
            declare.number("THETA", "θ at the halving of that length (no unit)", 2),
            declare.number("EPSILON", "ε, the factor on θ from level to level (no unit)", 1.17),
            *simulation_parameters.ensemble(1),
            declare.layer("INPUT", "Coarse profile to refine", "table", optional=True),
            declare.field("FIELD", "Its field of K", optional=True),
            declare.field("TOP_FIELD", "Its field of each interval's top (m; empty: top)", **rare),
            declare.field("BOTTOM_FIELD", "Its field of each interval's bottom (m; empty: bottom)", **rare),
            simulation_parameters.scheduler(),
            declare.layer_output("OUTPUT", "Profiles", "table", required=True),
            declare.report(),
            declare.rejected("table"),
        ]

    def execute(self, job: Job) -> Results:
        theta, epsilon = (job.required_number(name, positive=True) for name in ("THETA", "EPSILON"))
        cascade = Cascade(theta, epsilon, job.integer("LEVELS") or 0)
        length, unit = job.number("LENGTH", positive=True), units.normal_name(job.text("VALUE_UNIT"))
        coarse, are_elevations = _coarse_profile(job, length)
        slip = units.conductivity_warning(coarse.conductivity, str(unit)) if unit in units.CONDUCTIVITY else None
        if slip:
            job.progress.warn(slip)
        count, seed = simulation_parameters.read_ensemble(job)
        scheduler = simulation_parameters.read_scheduler(job)
        profiles = generate_profiles(coarse, cascade, count, seed, length, job.progress.part(0, 0.2), scheduler)
        cells = len(profiles.top)
        job.progress.info(f"Each profile has {cells:,} cells. θ is {cascade.rates[-1]:.4g} at the last level.")

        columns = {
            "realisation": np.repeat(np.arange(1, count + 1), cells),
            "position": np.tile(profiles.centres, count),
            "k": profiles.conductivity.ravel(),
            "top": np.tile(profiles.bottom if are_elevations else profiles.top, count),
            "bottom": np.tile(profiles.top if are_elevations else profiles.bottom, count),
        }
        job.write_features("OUTPUT", columns, title=f"Profiles (k in {units.label(unit)})" if unit else None)
        job.progress.update(0.9)
        if job.wants("REPORT"):
            from ..reports.fractal_profiles import add_profiles

            add_profiles(job.report("Fractal profiles"), profiles, coarse, cascade, unit, job.progress)
        return {}


def _coarse_profile(job: Job, length: float | None) -> tuple[Intervals, bool]:
    """INPUT, or else one interval, and whether the positions are elevations."""
    from ..layers.interval_reader import read_conductivity, read_intervals

    conductivity = job.number("CONDUCTIVITY", positive=True)
    if not job.given("INPUT"):
        if conductivity is None:
            job.progress.info("No K is given, so k is relative to the harmonic mean.")
        return Intervals(np.zeros(1), np.array([length or 1.0]), np.array([conductivity or 1.0])), False
    if conductivity is not None:
        job.progress.warn(f"Each interval keeps its own K. {job.label('CONDUCTIVITY')} is not used.")
    table = job.table("INPUT")
    coarse, are_elevations = read_intervals(job, table, read_conductivity(job, table))
    job.progress.info(
        f"{len(coarse.top):,} intervals are refined. θ is that of {length or coarse.lengths.max():.4g} m."
    )
    return coarse, are_elevations
