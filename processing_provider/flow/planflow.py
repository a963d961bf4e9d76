from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...algorithms.errors import InputError
from .. import declare, papers, plan_parameters
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ...algorithms.flow.plan.domain import Domain
    from ..job import Job


class PlanFlow(Algorithm):
    """Solves steady flow in an aquifer seen from above, for one raster of transmissivity (T) or for every band of a
    stack from “Simulate Gaussian fields”, and gives the mean and SD of head and flux.

    Something must fix the heads: boundary lines, a water table for the area's edge, or a regional gradient with its
    direction. Lines have a field “type” of head (value in m), flux (inflow) or river (its stage in m, with a field
    “conductance” in m³/d per metre of line and metre of head). T does not change with the head.

    Results are in metres and days. Flux is per metre of width, in m²/d. The correlation maps show which ground the
    head at one point depends on, as in Yoneda, Inoue and Furuichi.

    Example: a T of 500 m²/d under a regional gradient of 0.002 carries a flux of 1 m²/d.
    """

    ID = "planflow"
    TITLE = "Flow in plan view"
    TAGS = "groundwater model, steady flow, Monte Carlo, head, flux, drawdown, river, recharge, finite elements"
    MANUAL = "plan-flow.md"
    ICON = "arrows"
    PAPER = papers.YONEDA

    def declare(self) -> list[Any]:
        return [
            *plan_parameters.aquifer(),
            declare.point(
                "POINT", "Point for the correlation maps (empty: the middle of the area)", optional=True, advanced=True
            ),
            declare.raster_output("HEAD", "Head", required=True),
            declare.raster_output("HEAD_SD", "SD of head", ticked=True),
            declare.layer_output("ARROWS", "Arrows of flux", "point", ticked=True),
            declare.raster_output("FLUX", "Flux along x and y"),
            declare.raster_output("FLUX_SD", "SD of flux along x and y"),
            declare.raster_output("CORRELATION", "Correlation with the head at the point"),
            declare.file_output("MESH", "Mesh layer", "UGRID mesh (*.nc)"),
            *plan_parameters.balance(),
        ]

    def execute(self, job: Job) -> Results:
        from ...algorithms.flow.plan.moments import flow_moments
        from ..layers.arrow_writer import write_flux_arrows
        from ..layers.plan_reader import READING, read_plan
        from ..layers.plan_writer import write_balance, write_moments
        from ..reports.plan_flow import add_flow

        if isinstance(job.raw("MESH"), str) and Path(job.raw("MESH")).suffix.lower() not in ("", ".nc"):
            raise InputError(f"{job.label('MESH')} is a NetCDF file. Give it a name that ends in .nc.")
        plan = read_plan(job)
        survey, point = plan.survey, _point(job, plan.survey.domain)
        if job.wants("CORRELATION") and survey.fields.count < 3:
            raise InputError(f"{job.label('CORRELATION')} needs a stack of at least 3 realisations, and better 300.")
        if survey.fields.count == 1:
            job.progress.info("One raster gives no spread, so the SDs are blank. For those, simulate a stack.")
        correlate = job.wants("CORRELATION") or (job.wants("REPORT") and survey.fields.count > 2)
        moments = flow_moments(survey, point, correlate, job.wants("MESH"), job.progress.part(READING, 0.97))
        if job.wants("CORRELATION") and np.isnan(moments.correlation).all():
            job.progress.warn("The head at the point is the same in every realisation, so the correlations are blank.")
        write_moments(job, survey, moments)
        write_flux_arrows(job, survey.domain.grid, moments)
        numbers = write_balance(job, plan)
        if job.wants("REPORT"):
            add_flow(job, plan, moments, point)
        return numbers


def _point(job: Job, domain: Domain) -> np.ndarray:
    given = job.map_point("POINT")
    if given is None:
        cells = np.argwhere(domain.active)[:, ::-1] + 0.5
        return domain.points(cells[np.linalg.norm(cells - cells.mean(axis=0), axis=1).argmin()])
    if domain.cell_at(domain.place(np.array([given])))[0] < 0:
        raise InputError(f"{job.label('POINT')} lies outside the area. Check its coordinates and their CRS.")
    return np.array(given)
