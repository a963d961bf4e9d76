from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, Any

from ...algorithms import text
from ...algorithms.errors import InputError, listing
from .. import declare, papers, plan_parameters
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ..job import Job


class CaptureZone(Algorithm):
    """Maps the probability that groundwater at a place reaches a pumping well within each of some travel times.

    It solves the flow as “Flow in plan view” does, for every band of a stack, and follows particles to the wells.
    The outline of 5% encloses every place with at least that chance, and is the cautious one. That of 95% encloses
    what is all but sure to be captured.

    Times are those of the water itself in the saturated zone, with no dispersion or sorption. Make the area wide:
    its edge should lie well beyond the zones. One raster gives a sharp line that only looks certain.

    Example: give a stack of T in m²/d, a thickness of 20 m, a porosity of 0.2, the pumping wells, and a kriged water
    table for the edge. The times 50,365 give the zones of 50 days and of one year.
    """

    ID = "capturezone"
    TITLE = "Capture zones"
    TAGS = "wellhead protection, source protection zone, particle tracking, travel time, catchment, isochrone"
    MANUAL = "plan-flow.md"
    ICON = "capture"
    PAPER = papers.YONEDA

    def declare(self) -> list[Any]:
        entries = [
            *plan_parameters.aquifer(for_capture=True),
            declare.number("POROSITY", "Effective porosity (a fraction, such as 0.2)", low=0, high=1),
            declare.number("POROSITY_SD", "SD of the porosity (a fraction)", 0.0, low=0, high=1, advanced=True),
            declare.text("TIMES", "Travel times (days, separated by commas)", "50,365"),
            declare.number("PATH_COUNT", "Paths from each well", 24, 1, 1000, integer=True, advanced=True),
            declare.raster_output("OUTPUT", "Probability of capture", required=True),
            declare.layer_output("ZONES", "Capture zones", "polygon", ticked=True),
            declare.layer_output("PATHS", "Paths", "line"),
            *plan_parameters.balance(),
        ]
        first = "INPUT UNIT THICKNESS POROSITY PUMPING RATE_FIELD RATE_UNIT EDGE_HEAD GRADIENT AZIMUTH BOUNDARIES TIMES"
        return declare.leading(first.split(), entries)

    def execute(self, job: Job) -> Results:
        from ...algorithms.flow.plan.capture import PROBABILITIES, Pores, capture, check_size
        from ..layers.plan_reader import READING, read_plan
        from ..layers.plan_writer import outlines, write_balance, write_capture
        from ..reports.capture import add_capture

        days, thickness = _times(job), job.required_number("THICKNESS", positive=True)
        pores = Pores(thickness, job.required_number("POROSITY"), job.required_number("POROSITY_SD"))
        if job.required_number("POROSITY") > 0.6:
            job.progress.warn("No aquifer has an effective porosity above 0.6. It is a fraction: give 1% as 0.01.")
        path_count = (job.integer("PATH_COUNT") or 0) if job.wants("PATHS") else 0
        plan = read_plan(job, lambda aquifer: check_size(aquifer, days, path_count))
        survey, is_outlined = plan.survey, job.wants("ZONES") or job.wants("REPORT")
        if survey.fields.count == 1:
            job.progress.warn(
                "One raster makes the zones look certain, but T between the wells is not known. Give a stack from "
                "“Simulate Gaussian fields”."
            )
        elif survey.fields.count < 20:
            job.progress.warn(
                f"{survey.fields.count} realisations are too few to place an outline of 5%. Use 100 or more."
            )
        result = capture(survey, pores, days, path_count, is_outlined, job.progress.part(READING, 0.97))

        wells = survey.solver.aquifer.wells
        injecting = [well.name for well in wells if well.rate < 0]
        if injecting:
            job.progress.warn(
                f"These wells have a negative rate, so they inject and get no zone: {listing(injecting)}."
            )
        touching = [zone for zone in result.zones if zone.at_edge >= PROBABILITIES[0] - 1e-6]
        if touching:
            names = listing(f"{wells[zone.well].name} at {zone.days:g} days" for zone in touching)
            job.progress.warn(
                f"These zones touch the edge of the area: {names}. Unless the aquifer ends there, they go on beyond "
                "it and are drawn too small. Widen the area, and check the unit of the rates."
            )
        small = [zone for zone in result.zones if zone.areas.mean() < 4 * survey.domain.cell_size.prod()]
        if small:
            names = listing(f"{wells[zone.well].name} at {zone.days:g} days" for zone in small)
            say = job.progress.info if job.wants("ZONES") else job.progress.warn
            say(f"These zones cover under four cells, so the raster may miss them: {names}. Use the outlines (ZONES).")
        zones = outlines(job, survey, result) if is_outlined else []
        write_capture(job, survey, result, days, zones)
        numbers = write_balance(job, plan)
        if job.wants("REPORT"):
            add_capture(job, plan, result, pores, days, zones)
        return numbers


def _times(job: Job) -> list[float]:
    """In the order given, which is that of the bands."""
    raw = job.raw("TIMES")
    typed = ",".join(map(str, raw)) if isinstance(raw, list) else text.tidy(str(raw))
    words = [word for word in re.split(r"[,;\s]+", typed) if word]
    days = [text.to_number(word) for word in words]
    # A leading zero is the tail of a number such as 1,000.
    if not days or not all(0 < each < math.inf for each in days) or any(re.match(r"0\d", word) for word in words):
        raise InputError(f"{job.label('TIMES')} must be days above zero, such as 50,365,3650, not '{typed}'.")
    if re.fullmatch(r"[1-9],\d{3}", typed):
        raise InputError(
            f"{job.label('TIMES')} is '{typed}', which could be one time or two. Write {typed.replace(',', '')} or "
            f"{typed.replace(',', ';')}."
        )
    if len(set(days)) < len(days):
        raise InputError(f"{job.label('TIMES')} repeats a time: '{typed}'.")
    job.progress.info(f"The travel times are {listing((f'{each:g}' for each in days), 20)} days.")
    return days
