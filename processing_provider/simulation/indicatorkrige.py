from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...algorithms import units
from .. import declare, indicator_parameters, papers
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from ..job import Job


class IndicatorKrige(Algorithm):
    """Maps the probability that a value such as K is at most each of several thresholds.

    It assumes no shape for the distribution, and joins the few hard data with one or two sources of soft data, such as
    resistivity or fracture counts, as points or rasters. Calibrate these first with “Calibrate soft data”.

    The result has one band per threshold. With a field of elevation, a top, a bottom and a cell height it is 3D: each
    threshold's layers follow each other from the top down, and “Slice a 3D stack” shows them.

    Example: with K in m/s and the thresholds 1e-8,1e-7, a value of 0.8 in the second band is an 80% chance that K is at
    most 1e-7 m/s.
    """

    ID = "indicatorkrige"
    TITLE = "Krige indicators"
    TAGS = "indicator kriging, cokriging, Markov-Bayes, soft data, probability, threshold, geostatistics"
    MANUAL = "indicator-simulation.md"
    ICON = "map"
    PAPER = papers.KOBAYASHI

    def declare(self) -> list[Any]:
        return [
            *indicator_parameters.study(),
            declare.raster_output("OUTPUT", "Probability of being at most each threshold", required=True),
            declare.raster_output("MEAN", "Expected value", ticked=True),
            declare.raster_output("GEOMETRIC_MEAN", "Geometric mean"),
            declare.report(),
            declare.rejected(),
        ]

    def execute(self, job: Job) -> None:
        from ...algorithms.geostat.indicator.cokriging import krige_indicators
        from ...algorithms.geostat.indicator.order import class_shares
        from ..layers.indicator_rasters import Summaries
        from ..layers.stacks import StackWriter
        from ..reports.indicator import add_kriging
        from ..styles.basic import ramp

        setting = indicator_parameters.read_setting(job, fit_share=0.3)
        study, grid = setting.study, setting.grid
        names = [f"P({setting.field} ≤ {f'{each:g} {units.label(setting.unit)}'.strip()})" for each in study.thresholds]
        style = ramp("water", limits=(0, 1))
        stack = StackWriter(job, "OUTPUT", grid, len(names), None, f"{names[0]} and further bands", style, names=names)
        summaries = Summaries(job, setting)

        probabilities, corrections = krige_indicators(study, grid.centres(), job.progress.part(0.3, 0.95))
        job.progress.info(corrections.summary())
        for number, band in enumerate(probabilities.T):
            job.progress.check()
            stack.write(band, number)
        shares, is_log = class_shares(probabilities), study.hard.scale.transform == "log10"
        summaries.write("MEAN", lambda: shares @ study.marginal.class_means())
        summaries.write("GEOMETRIC_MEAN", lambda: 10 ** (shares @ study.marginal.class_means(log=True)))
        if job.wants("REPORT"):
            central = study.hard.scale.back(shares @ study.marginal.class_means(log=is_log))
            add_kriging(job, setting, probabilities, central, corrections)
