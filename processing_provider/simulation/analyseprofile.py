from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...algorithms import units
from .. import declare, papers, parameters, simulation_parameters
from ..algorithm import Algorithm, Results

if TYPE_CHECKING:
    from ..job import Job

POSITION_UNITS = {"not stated": None, **{name: name for name in ("m", "cm", "mm", "ft")}}
SHAPES = {"as the paper has it for this ζ": "paper", "best fit": "best", "logarithmic": "logarithmic", "power": "power"}
_ESTIMATES = {"ZETA": "ζ, the slope of the spectrum", "EPSILON": "ε", "THETA": "θ at the first level"}


class AnalyseProfile(Algorithm):
    """Finds how K varies along cores: the spectrum of log K and its slope ζ, the ε and θ of Saito and Kawatani's
    cascade, and a power or logarithmic variogram for kriging.

    Give K or permeability itself, in any unit, not its logarithm. Several cores are analysed together. Each needs at
    least 8 samples, which may be unevenly spaced and have gaps. A few hundred samples in all give a useful ε.

    θ belongs to the halving of LENGTH. Pass LENGTH, LEVELS, CONDUCTIVITY, THETA and EPSILON to “Generate fractal
    profiles” for synthetic cores like the measured ones.

    Example: choose the output of “K from grain size”, with its fields k_m_s, depth and hole.
    """

    ID = "analyseprofile"
    TITLE = "Analyse cores"
    TAGS = "fractal, profile, spectrum, cascade, variogram, permeability, borehole, heterogeneity"
    MANUAL = "fractal-profiles.md"
    ICON = "core"
    PAPER = papers.SAITO

    def declare(self) -> list[Any]:
        rare = {"optional": True, "advanced": True}
        return [
            *parameters.samples(spatial=False),
            declare.field("POSITION_FIELD", "Field of the position along the core, such as depth"),
            declare.choice("POSITION_UNIT", "Unit of the positions (if stated, results are in m)", POSITION_UNITS),
            declare.field("GROUP_FIELD", "Field that names each core (empty: one core)", optional=True),
            declare.choice("SHAPE", "Shape of the variogram", SHAPES),
            declare.number("SPACING", "Cell length (in the positions' unit; empty: the usual step)", **rare),
            declare.number("ANISOTROPY", "Horizontal over vertical scale, for sections (a ratio)", **rare),
            simulation_parameters.seed(),
            declare.layer_output("OUTPUT", "Spectrum", "table", required=True),
            declare.file_output("MODEL", "Variogram model", parameters.MODEL_FILES, ticked=True),
            declare.report(),
            declare.rejected("table"),
            *(declare.number_output(name, label) for name, label in _ESTIMATES.items()),
            *(
                declare.number_output(f"{name}_{end.upper()}", f"{label}: {end} end of the 95% interval")
                for name, label in _ESTIMATES.items()
                for end in ("low", "high")
            ),
            declare.number_output("EPSILON_FROM_ZETA", "ε from ζ, corrected for the cores' length"),
            declare.number_output(
                "LENGTH", "Length that θ belongs to (m, or as the positions if their unit is not stated)"
            ),
            declare.number_output("LEVELS", "Halvings from that length to one cell"),
            declare.number_output("CONDUCTIVITY", "Typical harmonic mean of a core (in the values' unit)"),
        ]

    def execute(self, job: Job) -> Results:
        from ...algorithms.geostat.fractal.analysis import analyse_cores
        from ...algorithms.geostat.fractal.cores import arrange_cores
        from ...algorithms.geostat.fractal.variogram import for_sections
        from ...algorithms.geostat.model_file import model_to_json
        from ..reports.fractal_analysis import add_analysis

        table, group = job.table("INPUT"), job.text("GROUP_FIELD")
        stated = job.choice("POSITION_UNIT", POSITION_UNITS)
        unit, metres = ("m", units.factor(stated, "m")) if stated else (None, 1.0)
        spacing, anisotropy = job.number("SPACING", positive=True), job.number("ANISOTROPY", positive=True)
        positions = table.numbers(job.text("POSITION_FIELD") or "position") * metres
        names = table.texts(group) if group else None
        measured = parameters.read_samples(job, "log10", spatial=False)
        rows = measured.rows

        def reject(samples: np.ndarray, reason: str) -> None:
            table.reject(np.bincount(rows[samples], minlength=len(table)) > 0, reason)

        cores = arrange_cores(
            positions[rows],
            measured.samples.values,
            None if names is None else names[rows],
            spacing and spacing * metres,
            reject,
            job.progress,
        )
        seed, shape = simulation_parameters.read_seed(job), job.choice("SHAPE", SHAPES)
        found = analyse_cores(cores, seed, job.progress.part(0.1, 0.9), shape)

        model = replace(found.variogram.model, unit=unit, value_unit=measured.unit)
        if anisotropy:
            model = for_sections(model, anisotropy)
        elif job.wants("MODEL"):
            job.progress.info("The variogram is that along the cores. Across them, K usually varies far more slowly.")
        job.write_features("OUTPUT", found.spectrum.columns(cores.spacing))
        job.write_text("MODEL", model_to_json(model))
        if job.wants("REPORT"):
            add_analysis(job.report(f"Fractal analysis of {measured.field}"), found, unit, measured.unit, job.progress)
        results: Results = {"LENGTH": found.length, "LEVELS": cores.levels, "CONDUCTIVITY": cores.conductivity}
        for name, estimate in zip(_ESTIMATES, (found.zeta, found.epsilon, found.theta)):
            results.update({name: estimate.value, f"{name}_LOW": estimate.low, f"{name}_HIGH": estimate.high})
        return {**results, "EPSILON_FROM_ZETA": found.epsilon_from_zeta.value}
