from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...algorithms import units
from ...algorithms.flow.choices import CURVES, METHODS, MONTE_CARLO, PRESETS
from .. import declare, papers, simulation_parameters
from ..algorithm import Algorithm, Results
from ..parameters import MODEL_FILES

if TYPE_CHECKING:
    from ..job import Job

_RARE: dict[str, Any] = {"optional": True, "advanced": True}


class Seepage(Algorithm):
    """Solves steady flow through a cross-section, above and below the water table, with error bars from the boreholes.

    Give the elements from “Mesh a section”, one source of K, and either boundary lines or the two water levels.
    With a model of log10 K and the borehole tests, each element's K is block-kriged, and its uncertainty carries
    over to the heads, the velocities, the discharge and the safety against heave.

    Boundary lines have the fields “type” and “value”: head (total head), level (a water level, with a seepage face
    above it), pressure (pressure head), flux (inflow, such as rain) or seepage. The rest of the outline is closed.

    The materials table has a row per stratum, and any of the columns k, k_sd, scale, scale_z, kv_kh, soil, alpha, n
    and unit_weight.

    Results are in metres, and in seconds or days as K is. Discharge is per metre of width.

    Example: in the dam example, mesh the strata, then give the elements, the boundary lines and the materials, with K
    in m/s.
    """

    ID = "seepage"
    TITLE = "Seepage through a section"
    TAGS = "dam, levee, embankment, flow net, phreatic, unsaturated, finite elements, heave, exit gradient, stochastic"
    MANUAL = "seepage.md"
    ICON = "section"
    PAPER = papers.TANAKA

    def declare(self) -> list[Any]:
        return [declare.layer("INPUT", "Elements", "polygon"), *_boundaries(), *_ground(), *_analysis(), *_outputs()]

    def execute(self, job: Job) -> Results:
        from ...algorithms.flow.seepage import analyse
        from ...algorithms.flow.seepage_checks import check_assumed_soil, check_open_ground
        from ..layers.arrow_writer import write_section_arrows
        from ..layers.section_reader import read_section
        from ..layers.seepage_writer import write_seepage
        from ..reports.seepage import report_seepage

        scheduler = simulation_parameters.read_scheduler(job)
        section = read_section(job)
        if scheduler and section.options.method != MONTE_CARLO:
            job.progress.warn(f"{job.label('SCHEDULER')} is not used: it serves Monte Carlo (UNCERTAINTY=2) alone.")
        options = replace(section.options, scheduler=scheduler)
        result = analyse(section.problem, section.ground.conductivity, options, job.progress.part(0.1, 0.9))
        if not job.given("BOUNDARIES"):
            check_open_ground(result.solution, job.progress)
        if section.ground.is_soil_assumed:
            check_assumed_soil(result, job.progress)
        numbers = write_seepage(job, section, result)
        write_section_arrows(job, result, section.ground.unit)
        if job.wants("REPORT"):
            report_seepage(job.report("Seepage through a section"), section, result, job.progress)
        return numbers


def _ground() -> list[Any]:
    return [
        declare.choice("K_UNIT", "Unit of K", ["as recorded", *units.CONDUCTIVITY]),
        declare.number("CONDUCTIVITY", "K, one value (in the unit of K)", optional=True, decimals=15),
        declare.field("K_FIELD", "K, from a field", optional=True),
        declare.raster("K_RASTER", "K, from a raster", **_RARE),
        declare.layer("MATERIALS", "K and other properties, from a table of materials", "table", optional=True),
        declare.file("MODEL", "K, from a model of log10 K", MODEL_FILES, optional=True),
        declare.layer("WELLS", "Borehole tests to krige K from", "table", optional=True),
        declare.field("FIELD", "Their field of K", "WELLS", optional=True),
        declare.field("ERROR_FIELD", "Their field of measurement sd (log10 units)", "WELLS", **_RARE),
        declare.field(
            "ZONE_FIELD", "Field that names each element's stratum", hint="Empty: found by its name.", **_RARE
        ),
        declare.number("KV_KH", "Vertical K over horizontal K (a ratio)", 1, advanced=True),
        declare.choice("SOIL", "Unsaturated soil", CURVES, advanced=True),
        declare.choice("PRESET", "Typical α and n of", ["no preset", *PRESETS]),
        declare.number("ALPHA", "α (1/m)", hint="Empty: the preset's, else 1.", **_RARE),
        declare.number("N", "Van Genuchten's n (no unit)", hint="Empty: the preset's, else 2.", **_RARE),
        declare.field("ALPHA_FIELD", "α (1/m), from a field", **_RARE),
        declare.field("N_FIELD", "n, from a field", **_RARE),
        declare.field("SOIL_FIELD", "Name of a preset, from a field", **_RARE),
        declare.number("UNIT_WEIGHT", "Saturated unit weight (kN/m³)", 19.62, advanced=True),
    ]


def _boundaries() -> list[Any]:
    return [
        declare.layer("BOUNDARIES", "Boundary lines", "line", optional=True),
        declare.number("LEFT_LEVEL", "Water level on the left (m)", optional=True),
        declare.number("RIGHT_LEVEL", "Water level on the right (m)", optional=True),
        declare.field("SOURCE_FIELD", "Inflow per unit volume, from a field (1/s or 1/d, as K)", **_RARE),
        declare.layer("SOURCES", "Points with an inflow in their field “value” (m²/s or m²/d, as K)", "point", **_RARE),
    ]


def _analysis() -> list[Any]:
    return [
        declare.choice("FLUX_UNIT", "Unit of flux boundaries", ["as K", "mm/d", "mm/y"]),
        declare.choice("UNCERTAINTY", "Uncertainty", METHODS, advanced=True),
        declare.number("COUNT", "Realisations for Monte Carlo", 200, low=2, integer=True, advanced=True),
        simulation_parameters.seed(),
        simulation_parameters.scheduler(),
        declare.point("POINT", "Correlate head and velocity with those at", **_RARE),
        declare.layer("PIEZOMETERS", "Piezometers", "table", optional=True),
        declare.field("PIEZOMETER_FIELD", "Their field of total head (m)", "PIEZOMETERS", hint="Empty: head.", **_RARE),
        declare.number(
            "EXIT_LENGTH",
            "Depth over which the exit gradient is averaged (m)",
            hint="Empty: 1 m, or a tenth of the section's height if that is less.",
            **_RARE,
        ),
        declare.flag("REFINE", "Check the result on a finer mesh"),
        declare.number("FLOW_LINE_COUNT", "Number of flow lines", 10, low=1, high=1000, integer=True, advanced=True),
        declare.number("CELL_SIZE", "Cell size of the head raster (m)", **_RARE),
    ]


def _outputs() -> list[Any]:
    numbers = {
        "DISCHARGE": "Discharge (m²/s or m²/d, as K)",
        "DISCHARGE_SD": "Its standard deviation",
        "BALANCE_ERROR": "Error of the water balance (a fraction)",
        "EXIT_ELEVATION": "Highest point of outflow (m)",
        "EXIT_GRADIENT": "Largest exit gradient",
        "HEAVE_SAFETY": "Factor of safety against heave",
        "HEAVE_PROBABILITY": "Probability that it is below 1",
        "FAILED": "Number of realisations that failed",
        "PIEZOMETER_RMSE": "Root mean square error at the piezometers (m)",
    }
    return [
        declare.layer_output("OUTPUT", "Elements with K and velocity", "polygon", required=True),
        declare.layer_output("NODES", "Nodes with head", "point"),
        declare.layer_output("WATER_TABLE", "Water table", "line", ticked=True),
        declare.layer_output("FLOW_LINES", "Flow lines", "line", ticked=True),
        declare.layer_output("EQUIPOTENTIALS", "Equipotentials", "line", ticked=True),
        declare.layer_output("ARROWS", "Arrows of flux", "point"),
        declare.layer_output("BOUNDARY_FLOWS", "Flow through each boundary", "line"),
        declare.raster_output("HEAD", "Total head", ticked=True),
        declare.file_output("MESH", "Mesh layer", "UGRID mesh (*.nc)"),
        declare.report(),
        *(declare.number_output(name, label) for name, label in numbers.items()),
    ]
