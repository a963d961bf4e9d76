"""Real Dask clusters of separate processes, on loopback alone. Their Python cannot see QGIS or the checkout."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import zipfile
from pathlib import Path

from support.data import ROOT

_NOT_ON_A_WORKER = re.compile(r"qgis|osgeo|gdal|pyqt|matplotlib|aquifield", re.IGNORECASE)
_INHERITED = ("PATH", "OMP_", "OPENBLAS_", "MKL_", "NPY_")


def until(condition, seconds=60):
    """Its first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return value


def closed_port():
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        return bound.getsockname()[1]


def install(folder):
    """Fill a folder with `libraries`, which are this Python's, the unpacked `wheel`, and two other builds of it."""
    (folder / "libraries").mkdir()
    for site in (Path(entry) for entry in sys.path if entry.endswith("-packages")):
        for package in site.glob("*"):
            link = folder / "libraries" / package.name
            if not _NOT_ON_A_WORKER.search(package.name) and not link.is_symlink():
                link.symlink_to(package)
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "wheel")
    for name in ("older", "edited"):
        shutil.copytree(folder / "wheel", folder / name)
    record = next((folder / "older").glob("*.dist-info/METADATA"))
    record.write_text(re.sub(r"(?m)^Version: .*", "Version: 0.0.7", record.read_text("utf-8")), "utf-8")
    with (folder / "edited" / "aquifield" / "algorithms" / "ensemble.py").open("a") as source:
        source.write("# edited\n")
    return folder


class Cluster:
    """A scheduler, which has no Aquifield. `settings` are variables of the environment, for every process."""

    def __init__(self, installed, folder, protocol="tcp", settings=None):
        self._installed, self._folder, self._settings = installed, folder, settings or {}
        self._processes, self._protocol, self.workers = [], protocol, []
        card = folder / "scheduler.json"
        options = ["--port", "0", "--scheduler-file", card]
        self.scheduler = self._start("scheduler", "none", *options)
        until(lambda: card.exists() and card.read_text().endswith("}"))
        self.address = json.loads(card.read_text())["address"]

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self._processes:
            process.kill()
            process.wait()

    def _start(self, role, build, *options):
        environment = {
            # The kernels and threads of BLAS decide the last digit.
            **{name: value for name, value in os.environ.items() if name.startswith(_INHERITED)},
            "HOME": str(self._folder),
            "PYTHONPATH": os.pathsep.join(str(self._installed / name) for name in ("libraries", build)),
            "DASK_TEMPORARY_DIRECTORY": str(self._folder),
            **self._settings,
        }
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        # -S leaves out this Python's own packages.
        command = [sys.executable, "-S", "-m", f"distributed.cli.dask_{role}", *loopback, "--protocol", self._protocol]
        path = self._folder / f"{role}-{len(self._processes)}.log"
        with path.open("w") as log:
            process = subprocess.Popen([*command, *options], env=environment, cwd=self._folder, stdout=log, stderr=log)
        process.log = path
        self._processes.append(process)
        return process

    def add_workers(self, *builds):
        """One of one thread for each build: "wheel", "older", "edited" or "none". Gives them once they have joined."""
        options = [self.address, "--no-nanny", "--nthreads", "1", "--memory-limit", "0"]
        added = [self._start("worker", build, *options) for build in builds]
        until(lambda: all("Registered to" in worker.log.read_text() for worker in added))
        self.workers += added
        return added

    def kill(self, worker):
        removed = self.scheduler.log.read_text().count("Remove worker")
        worker.kill()
        self.workers.remove(worker)
        until(lambda: self.scheduler.log.read_text().count("Remove worker") > removed)

    def keep(self, count):
        """Have this many workers, all with the wheel."""
        for worker in self.workers[count:]:
            self.kill(worker)
        self.add_workers(*["wheel"] * (count - len(self.workers)))
        return self
