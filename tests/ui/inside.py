"""The pytest that runs inside QGIS. Each test starts from an empty project, and fails on a traceback or a red bar."""

import faulthandler
import json
import os
import sys
from pathlib import Path

import desktop
import pytest


class Outcomes:
    """A line for each test as it ends, so that a crash loses none, and a picture of each failure."""

    def __init__(self, path):
        self._path, self._faults = path, []

    def pytest_runtest_logreport(self, report):
        self._faults += [report.longreprtext] * (not report.passed)
        if report.failed:
            desktop.user().window.grab().save(str(Path(self._path).with_name(f"{report.head_line}.png")))
        if report.when == "teardown":
            with open(self._path, "a") as file:
                print(json.dumps([report.nodeid, "\n".join(self._faults)]), file=file)
            self._faults = []


@pytest.fixture
def user():
    user = desktop.user()
    user.clicks = 0
    faulthandler.dump_traceback_later(150, exit=True, file=sys.__stderr__)  # a dialog that waits for an answer
    yield user
    user.pause()
    errors, user.errors[:] = user.errors + user.alarms(), []
    user.iface.messageBar().clearWidgets()
    user.close_project()
    user.start_afresh()
    assert not errors + user.errors, "\n".join(errors + user.errors)


def main(outcomes, *tests):
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    options = ["--noconftest", "-s", "-v", "--tb=short", "--durations=12", "-c", os.devnull]
    options += ["--rootdir", str(Path(__file__).parent), "-p", "no:cacheprovider", "-p", "no:faulthandler"]
    return pytest.main([*options, *tests], [Outcomes(outcomes), sys.modules[__name__]])
