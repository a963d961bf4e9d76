"""One run of an algorithm under a cap on memory: its time, its memory, and how long Cancel can take."""

import importlib
import json
import pkgutil
import re
import resource
import sys
import time
from contextlib import suppress
from pathlib import Path

import headless
from qgis.core import QgsProcessingException, QgsProcessingFeedback

import aquifield

LATEST_CANCEL = 15.0  # seconds into a run


def now():
    return time.perf_counter(), time.process_time()


def since(moment):
    """The lesser of wall time and CPU time, which leaves out the wait for a core on a busy machine."""
    return min(new - old for new, old in zip(now(), moment))


def caller():
    frame = sys._getframe(2)
    while frame.f_code.co_filename.endswith("progress.py"):
        frame = frame.f_back
    return f"{frame.f_code.co_filename.rpartition('aquifield/')[2]}:{frame.f_lineno}"


class Watch(QgsProcessingFeedback):
    """Times the gaps between a run's checks for Cancel. It cancels just after the check numbered `cancel_after`."""

    def __init__(self, cancel_after=None):
        super().__init__()
        self.cancel_after, self.cancelled_at = cancel_after, None
        self.start = self.last = now()
        self.checks, self.last_place = 0, "the start"
        self.gaps = []  # seconds, the number of the check before, when that was, and the two places

    def isCanceled(self):
        answer = super().isCanceled()
        self.close_gap(caller())
        if self.checks == self.cancel_after:
            self.cancelled_at = now()
            self.cancel()
        return answer

    def close_gap(self, place):
        seconds = since(self.last)
        if seconds > 0.01 or self.checks < 2:
            self.gaps.append((seconds, self.checks, self.last[0] - self.start[0], f"{self.last_place} to {place}"))
        self.checks, self.last, self.last_place = self.checks + 1, now(), place


def megabytes(entry):
    """getrusage would not do: a process inherits the peak of its parent."""
    return int(re.search(rf"{entry}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def load_everything():
    """So that imports, which take the same second at any size, do not hide the growth."""
    for package in ("algorithms", "processing_provider"):
        for module in pkgutil.walk_packages([f"{aquifield.__path__[0]}/{package}"], f"aquifield.{package}."):
            with suppress(ModuleNotFoundError):  # Dask is optional
                importlib.import_module(module.name)
    importlib.import_module("matplotlib.backends.backend_svg")


def watch(algorithm, parameters, cap, cancel):
    resource.setrlimit(resource.RLIMIT_DATA, (cap * 2**20, cap * 2**20))
    processing = headless.start()
    load_everything()

    def run(feedback):
        """Its error, if any."""
        try:
            processing.run(f"aquifield:{algorithm}", parameters, feedback=feedback)
        except QgsProcessingException as error:
            return str(error)
        return None

    before, whole = megabytes("VmRSS"), Watch()
    error = run(whole)
    whole.close_gap("the end")
    seconds, cpu = (new - old for new, old in zip(now(), whole.start))
    gap, _, _, place = max(whole.gaps)
    found = {"seconds": seconds, "cpu": cpu, "megabytes": megabytes("VmHWM") - before, "gap": gap, "place": place}
    if error:
        return {**found, "error": error}
    if cancel:
        # At the start of the longest gap that another check follows. Early ones serve, to spare a second long run.
        early = [each for each in whole.gaps[1:-1] if each[2] < LATEST_CANCEL]
        second = Watch(max(early)[1] if early else 1)
        run(second)
        if second.cancelled_at is None:
            return {**found, "error": "the second run made fewer checks than the first, and was not cancelled"}
        found["cancel"] = since(second.cancelled_at)
    return found


if __name__ == "__main__":
    print("\n" + json.dumps(watch(**json.loads(sys.argv[1]))), flush=True)
