"""A whole seepage analysis: the solve, its uncertainty, the verdict on heave, and the checks on all three."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import ndtri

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
from .solution import Solution
from .solver import NotConverged, solve
from .uncertainty import Spread, discharge_sources, first_order, monte_carlo

MOST_ELEMENTS = 120_000
MOST_UNCERTAIN_ELEMENTS = 25_000  # the factor of their covariance takes 2.5 GB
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

    def water_tables(self) -> dict[str, list[np.ndarray]]:
        """The water table and, with uncertainty, the limits of its 90% band."""
        mesh, wet = self.solution.problem.mesh, self.pressure >= 0
        shifts: dict[str, np.ndarray | float] = {"estimate": 0.0}
        if self.spread is not None and wet.any():
            # The water table rises with the heads below it. Those of dry soil can vary far more, and move no water.
            nearest = cKDTree(mesh.nodes[wet]).query(mesh.nodes, list(range(1, min(wet.sum(), 16) + 1)))[1]
            sd = np.minimum(self.spread.sd.head, 1.5 * self.spread.sd.head[wet][nearest].max(axis=1))
            shifts.update(lower=-Z90 * sd, upper=Z90 * sd)
        return {name: water_table(mesh, self.pressure + shift) for name, shift in shifts.items()}


def check_size(elements: int, uncertain: bool) -> None:
    """Refuse, before any work, a mesh that would exhaust the memory."""
    if elements > MOST_ELEMENTS:
        raise InputError(
            f"The mesh has {elements:,} elements, and the limit is {MOST_ELEMENTS:,}. Use larger elements."
        )
    if uncertain and elements > MOST_UNCERTAIN_ELEMENTS:
        raise InputError(
            f"The mesh has {elements:,} elements, and the limit with uncertainty is {MOST_UNCERTAIN_ELEMENTS:,}. "
            "Use larger elements, or set the uncertainty to “none”."
        )


def analyse(
    problem: Problem, conductivity: Conductivity, options: Options | None = None, progress: Progress = NO_PROGRESS
) -> Seepage:
    """Solve a problem whose K is `conductivity.median`, and warn of whatever makes the result doubtful."""
    options = options or Options()
    mesh = problem.mesh
    uncertain = options.method != NO_UNCERTAINTY and bool(conductivity.sd.any())
    check_size(len(mesh.cells) * (4 if options.refine else 1), False)
    check_size(len(mesh.cells), uncertain)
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
    _check_solution(solution, progress)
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
        share, gain = discharge_sources(response, covariance)
        result = replace(result, values=spread.mean, spread=spread, discharge_share=share, discharge_gain=gain)
        if options.method == FIRST_ORDER:
            _check_first_order(result, spread, progress)
    _check_heave(result, progress)
    if options.refine:
        result = replace(result, refinement=_refine(result, progress.part(0.9, 1)))
    return result


def _check_solution(solution: Solution, progress: Progress) -> None:
    problem, mesh = solution.problem, solution.problem.mesh
    if solution.is_still:
        progress.warn("No water moves: every boundary that holds water has the same head. Check the levels.")
    if solution.balance_error > 1e-6:
        progress.warn(
            f"Inflow and outflow differ by {solution.balance_error:.1e} of the discharge, because the contrast in K "
            "is too large for the arithmetic. Leave out the tightest strata, or raise their K."
        )
    fringe, floor = solution.bound_effects
    if abs(fringe) > 0.01:
        progress.warn(
            "The soil dries over a shorter height than these elements can follow, so its capillary fringe was widened "
            f"to {solution.state.fringe:.2g} m. That makes the discharge about {abs(fringe):.0%} too "
            f"{'high' if fringe > 0 else 'low'}. Use smaller elements."
        )
    if abs(floor) > 0.005:
        progress.warn(
            f"About {abs(floor):.1%} of the discharge passes through soil that is held at the lowest relative "
            f"conductivity, {solution.state.floor:.0e}. The true flow through such dry soil is smaller."
        )
    top, height = mesh.elevation.max(), np.ptp(mesh.elevation)
    for boundary in problem.conditions.boundaries:
        if boundary.kind == "level" and (boundary.value or 0) > top + 9 * height:
            progress.warn(
                f"{boundary.name} is at {boundary.value:g} m, far above the section's top at {top:g} m. Check that it "
                "is in metres, and on the section's datum."
            )
    margin = mesh.element_size[1] / 4
    pressure = solution.state.pressure[mesh.outline[:, 1]]
    open_to_air = (mesh.edge_normals[:, 1] > 0.1) & (problem.conditions.held_by[:, 1] < 0) & ~mesh.edge_in_hole
    for boundary, loads in zip(problem.conditions.boundaries, problem.conditions.loads.sum(axis=2)):
        if (open_to_air & (loads > 0) & (pressure > margin)).any():
            progress.warn(
                f"{boundary.name} forces in more water than the ground takes: the pressure head there reaches "
                f"{pressure[loads > 0].max():.3g} m. If the excess runs off, draw a seepage line over it too."
            )


def check_assumed_soil(result: Seepage, progress: Progress) -> None:
    """For a soil curve that nobody chose: warn where it decides much of the discharge."""
    mesh = result.solution.problem.mesh
    carried = np.abs(result.values.vx) * mesh.areas
    is_dry = result.pressure[mesh.cells].mean(axis=1) < 0
    if not result.solution.is_still and carried[is_dry].sum() > 0.1 * carried.sum():
        progress.warn(
            f"About {carried[is_dry].sum() / carried.sum():.0%} of the horizontal flow is above the water table, where "
            "it rests on the default α of 1 /m. The SD does not cover that. Choose a soil (PRESET), or give α and n."
        )


def check_open_ground(solution: Solution, progress: Progress) -> None:
    """For a section with only its two end levels: warn where the water table meets the closed ground surface."""
    mesh, pressure = solution.problem.mesh, solution.state.pressure
    closed = mesh.outline[(mesh.edge_normals[:, 1] > 0.1) & (solution.problem.conditions.held_by[:, 1] < 0), 1]
    margin = mesh.element_size[1] / 4
    if len(closed) and pressure.min() < -margin and pressure[closed].max() > margin:
        progress.warn(
            "The left and right levels act only on the ends of the section, and its surface is closed. At "
            f"{planar.place(mesh.nodes[closed[pressure[closed].argmax()]])} the head is above the ground. If water "
            "stands on the ground or seeps out of it, draw boundary lines of type level along it."
        )


def _check_first_order(result: Seepage, spread: Spread, progress: Progress) -> None:
    """The limits are where first-order results part from those of Monte Carlo: see the manual."""
    solution, mesh = result.solution, result.solution.problem.mesh
    # Elements count by the head loss that they cause, since that is what their K acts on.
    loss = np.hypot(result.values.vx, result.values.vz) * result.values.gradient * mesh.areas
    typical = np.sqrt(np.average(result.conductivity.sd**2, weights=loss + 1e-300))
    doubts = []
    if typical > 0.5:
        doubts.append(f"the sd of log10 K is about {typical:.2f} where the water flows")
    if spread.sd.discharge[0] > 0.5 * result.discharge > 0:
        doubts.append(f"the sd of the discharge is {spread.sd.discharge[0] / result.discharge:.0%} of its value")
    wild = spread.sd.head > np.ptp(solution.head) / 3
    if wild.any() and not solution.is_still:
        node = spread.sd.head.argmax()
        dry = " in dry soil" if (result.pressure[wild] < 0).all() else ""
        doubts.append(f"the sd of head reaches {spread.sd.head[node]:.3g} m{dry} ({planar.place(mesh.nodes[node])})")
    if doubts:
        progress.warn(
            f"First-order results are doubtful: {'; '.join(doubts)}. Check them with Monte Carlo (UNCERTAINTY=2)."
        )


def _check_heave(result: Seepage, progress: Progress) -> None:
    exits, verdict, mesh = result.exits, result.verdict, result.solution.problem.mesh
    if verdict.heave_safety is None:
        progress.info(
            "No water leaves upwards through the ground's surface, so there is no factor of safety for heave."
        )
        return
    load = (exits.gradients(result.solution) > 0) * (exits.cover_gradient @ result.solution.head) / exits.critical
    # The tip of every embankment on sand is such a cover, so it is named only where it could change a decision.
    if load.max() * verdict.heave_safety > 1.25 and load.max() > 0.5:
        progress.warn(
            f"At {planar.place(mesh.nodes[exits.nodes[load.argmax()]])} a tight cover is thinner than the exit "
            f"length of {exits.length:g} m. Over the cover alone, the safety against heave is about "
            f"{1 / load.max():.2f}. Set the exit length to its thickness."
        )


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
