from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import declare, indicator_parameters, papers, simulation_parameters
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ..job import Job


class IndicatorSimulate(Algorithm):
    """Draws equally likely fields of a value such as K, from a few hard data and any soft data.

    Every field honours the hard data, and each threshold has its own variogram, so that high values can be more
    connected than low ones. Soft data, such as resistivity or fracture counts, come as points or rasters, from one
    source or two. Calibrate them first with “Calibrate soft data”.

    The result is a stack, one band per realisation, in the measured unit. With a field of elevation, a top, a bottom
    and a cell height it is 3D, ready for “Cross-hole test” and “Slice a 3D stack”.

    Example: in the rock mass example, choose the packer tests with k in m/s, and the fractures as soft data. Under the
    advanced parameters, give the field z, a top of 32 m, a bottom of 0 m and a cell height.
    """

    ID = "indicatorsimulate"
    TITLE = "Simulate indicators"
    TAGS = "sequential indicator simulation, SIS, Markov-Bayes, soft data, realisations, rock, 3D, stack"
    MANUAL = "indicator-simulation.md"
    ICON = "field"
    PAPER = papers.KOBAYASHI

    def declare(self) -> list[Any]:
        return [
            *indicator_parameters.study(),
            *simulation_parameters.ensemble(30),
            simulation_parameters.scheduler(),
            declare.raster_output("OUTPUT", "Realisations", required=True),
            declare.raster_output("MEAN", "Mean, in the measured unit", ticked=True),
            declare.raster_output("SD", "SD, in the measured unit"),
            declare.raster_output("GEOMETRIC_MEAN", "Geometric mean"),
            declare.raster_output("LOG_SD", "SD of log10 of the values"),
            declare.report(),
            declare.rejected(),
        ]

    def execute(self, job: Job) -> None:
        from ...algorithms.ensemble import Moments
        from ...algorithms.geostat.indicator.reproduction import Reproduction
        from ...algorithms.geostat.indicator.sequential import Simulation
        from ..layers.indicator_rasters import Summaries
        from ..layers.stacks import StackWriter
        from ..reports.builder import with_unit
        from ..reports.indicator import add_simulation
        from ..styles.basic import ramp

        count, seed = simulation_parameters.read_ensemble(job)
        scheduler = simulation_parameters.read_scheduler(job)
        setting = indicator_parameters.read_setting(job, fit_share=0.1, realisations=count)
        study, grid, unit = setting.study, setting.grid, setting.unit
        is_log, title = study.hard.scale.transform == "log10", with_unit(f"Realisations of {setting.field}", unit)
        # In 32 bits, a datum that equals a threshold could be rounded across it.
        stack = StackWriter(job, "OUTPUT", grid, count, unit, title, ramp("value", unit, is_log), single=False)
        summaries = Summaries(job, setting)

        simulation = Simulation(study, grid, count, seed, job.progress.part(0.1, 0.97), scheduler)
        plain, logs, reproduction, wants_report = Moments(), Moments(), Reproduction(study, grid), job.wants("REPORT")
        for number, values in enumerate(simulation):
            stack.write(values, number)
            if job.wants("MEAN") or job.wants("SD") or wants_report:
                plain.add(values)
            if job.wants("GEOMETRIC_MEAN") or job.wants("LOG_SD") or (wants_report and is_log):
                logs.add(np.log10(values))
            if wants_report:
                reproduction.add(values)
        job.progress.info(simulation.corrections.summary())
        summaries.write("MEAN", lambda: plain.mean)
        summaries.write("SD", lambda: plain.sd)
        summaries.write("GEOMETRIC_MEAN", lambda: 10**logs.mean)
        summaries.write("LOG_SD", lambda: logs.sd)
        if count == 1 and (job.wants("SD") or job.wants("LOG_SD")):
            job.progress.info("One realisation has no SD, so that raster is blank.")
        if wants_report:
            add_simulation(job, setting, values, 10**logs.mean if is_log else plain.mean, reproduction, simulation)
