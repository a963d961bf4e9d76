from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...algorithms import units
from ...algorithms.errors import InputError, listing
from .. import declare, papers
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ...algorithms.geostat.fractal.cascade import Intervals
    from ..job import Job
    from ..layers.table import Table

MEANINGS = {
    "depths: horizontal layers": "depth",
    "elevations: horizontal layers": "elevation",
    "distances along the section: upright slices": "distance",
}


class ProfileToSection(Algorithm):
    """Draws a profile of K out into a rectangular section of layers. The result is a set of elements: give it
    straight to “Seepage through a section”, with k as its field of K.

    The profile is one from “Generate fractal profiles”, or any table of intervals with a top and a bottom. In a table
    of samples with one position each, a layer reaches halfway to the next sample. All lengths are in metres.

    Example: with depths, a width of 20 m and a datum of 10 m, the top of the core lies at an elevation of 10 m, and
    flow from left to right follows the layers.
    """

    ID = "profiletosection"
    TITLE = "Profile to section"
    TAGS = "layers, core, fractal, cross-section, elements, seepage"
    MANUAL = "fractal-profiles.md"
    ICON = "section"
    PAPER = papers.SAITO

    def declare(self) -> list[Any]:
        rare: dict[str, Any] = {"optional": True, "advanced": True}
        return [
            declare.layer("INPUT", "Profiles", "table"),
            declare.field("FIELD", "Field of K", default="k"),
            declare.text("VALUE_UNIT", "Unit of K, for the legend", optional=True),
            declare.choice("DIRECTION", "The positions are", MEANINGS),
            declare.number("WIDTH", "Size across the profile (m; empty: the profile's length)", optional=True),
            declare.number("DATUM", "Elevation of depth 0, or of the base of upright slices (m)", 0),
            declare.text("GROUP", "Which realisation or core (empty: the first)", optional=True),
            declare.field("GROUP_FIELD", "Field that names it (empty: realisation, if there is one)", optional=True),
            declare.field("POSITION_FIELD", "Field of each sample's position (m; empty: use intervals)", optional=True),
            declare.field("TOP_FIELD", "Field of each interval's top (m; empty: top)", **rare),
            declare.field("BOTTOM_FIELD", "Field of each interval's bottom (m; empty: bottom)", **rare),
            declare.number("DIVISIONS", "Elements per layer (empty: automatic)", low=1, integer=True, **rare),
            declare.layer_output("OUTPUT", "Layered section", "polygon", required=True),
            declare.rejected("table"),
            declare.number_output("HARMONIC_MEAN", "K across the layers (in the unit of K)"),
            declare.number_output("ARITHMETIC_MEAN", "K along the layers (in the unit of K)"),
        ]

    def execute(self, job: Job) -> Results:
        from shapely.geometry import box

        from ...algorithms.geostat.fractal.section import layered_section, without_gaps
        from ..styles.basic import graduated

        job.frame.become_section()
        table, meaning, datum = job.table("INPUT"), job.choice("DIRECTION", MEANINGS), job.required_number("DATUM")
        if meaning == "elevation" and datum:
            job.progress.warn(f"The positions are elevations already. {job.label('DATUM')} is not used.")
        _keep_one_core(job, table)
        profile = without_gaps(_read_profile(job, table, meaning), job.progress)
        width = job.number("WIDTH", positive=True) or float(profile.lengths.sum())
        layers = layered_section(profile, meaning, width, datum, job.integer("DIVISIONS"))
        job.progress.info(f"{len(profile.top):,} layers, {width:g} m across, make {len(layers.layer):,} elements.")
        job.write_features(
            "OUTPUT",
            {"layer": layers.layer + 1, "k": profile.conductivity[layers.layer]},
            [box(*sides) for sides in layers.boxes.tolist()],
            style=graduated("k", unit=units.normal_name(job.text("VALUE_UNIT")), log=True),
        )
        along = np.average(profile.conductivity, weights=profile.lengths)
        return {"HARMONIC_MEAN": profile.harmonic_mean, "ARITHMETIC_MEAN": along}


def _keep_one_core(job: Job, table: Table) -> None:
    """The other cores are set aside as rejected, with no warning."""
    field, chosen = job.text("GROUP_FIELD") or ("realisation" if table.has("realisation") else None), job.text("GROUP")
    if field is None:
        if chosen:
            raise InputError(f"To find the core '{chosen}', give {job.label('GROUP_FIELD')}.")
        return
    names = table.texts(field)
    known = list(dict.fromkeys(names[table.usable]))
    if chosen and chosen not in known:
        raise InputError(f"No row of '{table.name}' has '{chosen}' in '{field}'. Choose one of: {listing(known)}.")
    chosen = chosen or known[0]
    table.reject(names != chosen, f"their '{field}' is not {chosen}", expected=True)


def _read_profile(job: Job, table: Table, meaning: str) -> Intervals:
    from ...algorithms.geostat.fractal.section import around_samples
    from ..layers.interval_reader import read_conductivity, read_intervals

    conductivity, field = read_conductivity(job, table), job.text("POSITION_FIELD")
    has_ends = job.given("TOP_FIELD") or job.given("BOTTOM_FIELD")
    if field and has_ends:
        raise InputError(f"Give either {job.label('POSITION_FIELD')} or the fields of top and bottom, not both.")
    if has_ends or (not field and table.has("top") and table.has("bottom")):
        profile, are_elevations = read_intervals(job, table, conductivity)
        if are_elevations and meaning == "depth":
            raise InputError(
                f"In '{table.name}' each top is greater than its bottom, so they are not depths. "
                f"Choose elevations under {job.label('DIRECTION')}."
            )
        return profile
    if not field and not table.has("position"):
        raise InputError(f"'{table.name}' has no fields named top and bottom. Give {job.label('POSITION_FIELD')}.")
    positions = table.numbers(field or "position")
    unique, rows, counts = np.unique(positions[table.usable], return_index=True, return_counts=True)
    repeated = table.usable & np.isin(positions, unique[counts > 1])
    table.refuse(repeated, "positions are repeated. Mend them, or choose one core with GROUP_FIELD and GROUP")
    return around_samples(unique, conductivity[table.usable][rows])
