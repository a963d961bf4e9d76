import pytest

from aquifield.algorithms import limits
from aquifield.algorithms.errors import InputError
from support.data import ROOT


def test_the_manual_states_every_limit():
    rows = (ROOT / "docs" / "unattended.md").read_text(encoding="utf-8").splitlines()
    stated = [f"| {each.what} | {each} |" for each in vars(limits).values() if isinstance(each, limits.Limit)]
    assert stated and [row for row in stated if row not in rows] == []


def test_a_refusal_names_the_size_the_limit_and_the_cure():
    limit = limits.Limit("A grid", 5000, "cells")
    limit.check(5000, "The grid", "Use larger cells.")
    with pytest.raises(
        InputError, match=r"^The grid has 5,001 cells, but the limit is 5,000 cells. Use larger cells.$"
    ):
        limit.check(5001, "The grid", "Use larger cells.")
