"""The inputs that `planflow` and `capturezone` share. `layers/plan_reader.py` reads them."""

from __future__ import annotations

from typing import Any

from ..algorithms import units
from . import declare, simulation_parameters

UNITS = {"as recorded": None, **{units.label(name): name for name in (*units.TRANSMISSIVITY, *units.CONDUCTIVITY)}}
RECHARGE_UNITS = ("m/d", "mm/d", "mm/y")
FLUX_UNITS = {"as T (per metre of line) or as K": None, "mm/d": "mm/d", "mm/y": "mm/y"}


def aquifer(for_capture: bool = False) -> list[Any]:
    rare: dict[str, Any] = {"optional": True, "advanced": True}
    thickness = "Saturated thickness (m)" if for_capture else "Saturated thickness (m; needed with K)"
    lines = "Fields “type” (head, flux or river), “value”, and for a river “conductance” (m/d). The rest is closed."
    return [
        declare.raster("INPUT", "Transmissivity or K: one raster, or a stack of realisations"),
        declare.choice("UNIT", "Its unit", UNITS),
        declare.number("THICKNESS", thickness, low=0, optional=not for_capture),
        declare.number("ANISOTROPY", "Ty / Tx, where the raster is Tx (a ratio)", 1.0, low=0, advanced=True),
        declare.layer("BOUNDARIES", "Boundary lines and rivers", "line", optional=True, hint=lines),
        declare.choice("FLUX_UNIT", "Unit of flux lines", FLUX_UNITS, advanced=True),
        declare.raster("EDGE_HEAD", "Water table that sets the heads on the area's edge (m)", optional=True),
        declare.number("GRADIENT", "Or a regional gradient (m/m)", low=0, decimals=15, optional=True),
        declare.number("AZIMUTH", "Direction of the regional flow (degrees clockwise from north)", optional=True),
        declare.number("CENTRE_HEAD", "Head of the regional gradient at the raster's centre (m; empty: 0)", **rare),
        declare.number("RECHARGE", "Recharge (in the unit below)", decimals=15, optional=True),
        declare.raster("RECHARGE_RASTER", "Or a raster of recharge", **rare),
        declare.choice("RECHARGE_UNIT", "Unit of the recharge", RECHARGE_UNITS),
        declare.layer("PUMPING", "Pumping wells", "point", optional=not for_capture),
        declare.field(
            "RATE_FIELD", "Field of the rate (extraction is positive; empty: rate)", "PUMPING", optional=True
        ),
        declare.choice("RATE_UNIT", "Unit of the rate", map(units.label, units.RATE)),
        declare.field("ID_FIELD", "Field of the pumping wells' names (empty: found by name)", "PUMPING", **rare),
        declare.layer("MASK", "Area (empty: the cells that have values)", "polygon", optional=True),
        declare.layer("OBSERVATIONS", "Wells with measured heads, to compare with", "point", **rare),
        declare.field("HEAD_FIELD", "Field of the measured head (m; empty: head)", "OBSERVATIONS", **rare),
        simulation_parameters.scheduler(),
    ]


def balance() -> list[Any]:
    return [
        declare.layer_output("RESIDUALS", "Measured and computed heads", "point"),
        declare.report(),
        declare.number_output("DISCHARGE", "Mean of the total inflow (m³/d)"),
        declare.number_output("DISCHARGE_SD", "SD of the total inflow (m³/d)"),
        declare.number_output("BALANCE_ERROR", "Largest difference of inflow and outflow (a fraction)"),
    ]
