"""A whole seepage analysis: the solve, its uncertainty, the verdict on heave, and a second solve on a finer mesh."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import ndtri

from .. import limits
from ..ensemble import check_count
from ..errors import InputError
from ..geostat.block_field import Covariance
from ..progress import NO_PROGRESS, Progress
from . import planar
from .boundaries import apply_boundaries
from .choices import FIRST_ORDER, MONTE_CARLO, NO_UNCERTAINTY
from .equations import Problem
from .exits import USUAL_UNIT_WEIGHT, Exits, Verdict, exit_elevation
from .flow_net import water_table
from .materials import Conductivity
from .response import Quantities, Response
from .seepage_checks import check_first_order, check_heave, check_solution
from .solution import Solution
from .solver import NotConverged, solve
from .uncertainty import Spread, discharge_sources, first_order, monte_carlo

Z90 = float(ndtri(0.95))


@dataclass(frozen=True, eq=False)
class Options:
    method: str = FIRST_ORDER
    count: int = 200
    seed: int = 1
    exit_length: float | None = None  # m
    unit_weight: np.ndarray | float = USUAL_UNIT_WEIGHT  # kN/m³, per element or for all
    probe: np.ndarray | tuple[float, float] | None = None  # the point to correlate with
    piezometers: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    refine: bool = False
    threads: int | None = None
    scheduler: str | None = None  # the address of a Dask cluster, for Monte Carlo


@dataclass(frozen=True, eq=False)
class Refinement:
    elements: int
    discharge: float
    verdict: Verdict


@dataclass(frozen=True, eq=False)
class Seepage:
    solution: Solution  # at the median K
    conductivity: Conductivity
    options: Options
    exits: Exits
    verdict: Verdict
    values: Quantities  # under Monte Carlo, the means of the realisations
    spread: Spread | None = None
    discharge_share: np.ndarray | None = None  # see `discharge_sources`
    discharge_gain: np.ndarray | None = None
    refinement: Refinement | None = None

    @property
    def discharge(self) -> float:
        return float(self.values.discharge[0])

    @property
    def sd(self) -> Quantities:
        """NaN where the uncertainty was not computed."""
        return self.spread.sd if self.spread else Quantities(*(np.full(len(part), np.nan) for part in self.values))

    @property
    def piezometer_heads(self) -> tuple[np.ndarray, np.ndarray]:
        """The heads at `Options.piezometers`, and their standard deviations."""
        first = int(self.options.probe is not None)
        return self.values.points[first:], self.sd.points[first:]

    @property
    def pressure(self) -> np.ndarray:
        return self.values.head - self.solution.problem.mesh.elevation

    @property
    def exit_elevation(self) -> float | None:
        return exit_elevation(self.solution)

    def water_tables(self, progress: Progress = NO_PROGRESS) -> dict[str, list[np.ndarray]]:
        """The water table and, with uncertainty, the limits of its 90% band."""
        mesh, wet = self.solution.problem.mesh, self.pressure >= 0
        shifts: dict[str, np.ndarray | float] = {"estimate": 0.0}
        if self.spread is not None and wet.any():
            # The water table rises with the heads below it. Those of dry soil can vary far more, and move no water.
            nearest = cKDTree(mesh.nodes[wet]).query(mesh.nodes, list(range(1, min(wet.sum(), 16) + 1)))[1]
            sd = np.minimum(self.spread.sd.head, 1.5 * self.spread.sd.head[wet][nearest].max(axis=1))
            shifts.update(lower=-Z90 * sd, upper=Z90 * sd)
        return {name: water_table(mesh, self.pressure + shift) for name, shift in progress.each(shifts.items())}


def check_size(elements: int, uncertain: bool, refine: bool = False) -> None:
    """Refuse, before any work, a mesh that would exhaust the memory."""
    limits.SEEPAGE.check(elements, "The mesh", "Use larger elements.")
    if refine:
        limits.SEEPAGE.check(4 * elements, "The finer mesh", "Use larger elements, or turn REFINE off.")
    if uncertain:
        cure = "Use larger elements, or set the uncertainty to “none”."
        limits.UNCERTAIN_SEEPAGE.check(elements, "The mesh with uncertain K", cure)


def analyse(
    problem: Problem, conductivity: Conductivity, options: Options | None = None, progress: Progress = NO_PROGRESS
) -> Seepage:
    """Solve a problem whose K is `conductivity.median`, and warn of whatever makes the result doubtful."""
    options = options or Options()
    mesh = problem.mesh
    uncertain = options.method != NO_UNCERTAINTY and bool(conductivity.sd.any())
    check_size(len(mesh.cells), uncertain, options.refine)
    if options.method == MONTE_CARLO and (not uncertain or options.count < 2):
        raise InputError(
            "Monte Carlo needs at least 2 realisations and an uncertain K: a model, or “k_sd” in the materials table."
        )
    if options.method == MONTE_CARLO:
        check_count(options.count)
    probes = np.zeros((0, 2)) if options.probe is None else np.reshape(options.probe, (1, 2))
    points, cells = mesh.interpolation(np.vstack([probes, options.piezometers]))
    probe = None if options.probe is None else int(cells[0])
    if probe == -1:
        raise InputError(f"The point to correlate with ({planar.place(probes[0])}) is outside the mesh. Move it.")

    solution = solve(problem, progress.part(0, 0.1 if uncertain else 0.8))
    progress.info(
        f"Converged in {solution.iterations} iterations, with a balance error of {solution.balance_error:.1e}."
    )
    check_solution(solution, progress)
    progress.check()
    exits = Exits.of(problem, options.exit_length, options.unit_weight)
    response = Response(solution, exits, points)
    result = Seepage(solution, conductivity, options, exits, exits.verdict(solution), response.values)
    if uncertain:
        covariance = Covariance.of(conductivity.zones, len(mesh.cells), progress.part(0.1, 0.35))
        step = progress.part(0.35, 0.9)
        if options.method == MONTE_CARLO:
            spread = monte_carlo(
                response, covariance, options.count, options.seed, probe, step, options.threads, options.scheduler
            )
        else:
            spread = first_order(response, covariance, probe, step, options.threads)
        progress.check()
        share, gain = discharge_sources(response, covariance)
        result = replace(result, values=spread.mean, spread=spread, discharge_share=share, discharge_gain=gain)
        if options.method == FIRST_ORDER:
            check_first_order(result, spread, progress)
    check_heave(result, progress)
    if options.refine:
        result = replace(result, refinement=_refine(result, progress.part(0.9, 1)))
    return result


def _refine(result: Seepage, progress: Progress) -> Refinement | None:
    """The same problem with each element cut in four."""
    problem = result.solution.problem

    def quartered(values: np.ndarray | float) -> np.ndarray:
        return np.repeat(np.broadcast_to(values, len(problem.mesh.cells)), 4)

    mesh = problem.mesh.refined()
    finer = Problem(
        mesh,
        apply_boundaries(mesh, problem.conditions.boundaries, progress.quiet(), problem.mesh),
        quartered(problem.conductivity),
        replace(problem.soil, alpha=quartered(problem.soil.alpha), n=quartered(problem.soil.n)),
        quartered(problem.anisotropy),
        quartered(problem.source),
    )
    try:
        solution = solve(finer, progress)
    except NotConverged:
        progress.warn("The solver did not converge on the finer mesh, so the size of the elements is unchecked.")
        return None
    verdict = Exits.of(finer, result.exits.length, quartered(result.options.unit_weight)).verdict(solution)
    for name, coarse, fine, limit in (
        ("discharge", result.solution.discharge, solution.discharge, 0.05),
        ("exit gradient", result.verdict.exit_gradient, verdict.exit_gradient, 0.1),
    ):
        if coarse and fine and abs(fine / coarse - 1) > limit:
            progress.warn(f"On a finer mesh the {name} changes by {fine / coarse - 1:+.0%}. Use smaller elements.")
    return Refinement(len(mesh.cells), solution.discharge, verdict)
