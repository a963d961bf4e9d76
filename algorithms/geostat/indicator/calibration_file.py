"""Calibrations as JSON files."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

from ... import units
from ...errors import InputError
from ...json_files import entries_of, read_file
from .calibration import Calibration
from .thresholds import check_rising

FORMAT, VERSION = "aquifield-calibration", 1


def calibration_to_json(calibration: Calibration) -> str:
    entries = {
        "format": FORMAT,
        "version": VERSION,
        "value_unit": calibration.value_unit,
        "soft_name": calibration.soft_name,
        "thresholds": calibration.thresholds.tolist(),
        "cdf": calibration.cdf.tolist(),
        "b": calibration.b.tolist(),
        "validated_b": calibration.validated_b.tolist(),
        "soft_breaks": calibration.breaks.tolist(),
        "soft_range": list(calibration.soft_range),
        "pairs": calibration.counts.tolist(),
    }
    lines = [f'  "{key}": {json.dumps(value, ensure_ascii=False, allow_nan=False)},' for key, value in entries.items()]
    rows = ",\n".join(f"    {json.dumps(row)}" for row in calibration.table.tolist())
    return "\n".join(["{", *lines, '  "table": [', rows, "  ]", "}", ""])


def read_calibration(path: str | Path) -> Calibration:
    return read_file(path, "calibration", calibration_from_json)


def calibration_from_json(text: str) -> Calibration:
    entries = entries_of(text, FORMAT, VERSION, "Calibrate soft data")
    thresholds, breaks = _levels(entries, "thresholds"), _levels(entries, "soft_breaks")
    table = _numbers(entries, "table", (len(breaks) + 1, len(thresholds)), 0, 1)
    cdf = _numbers(entries, "cdf", thresholds.shape, 0, 1)
    for what, rows in (('each row of "table"', table), ('"cdf"', cdf)):
        if (np.diff(rows) < -1e-9).any():
            raise InputError(f"{what} is a cumulative distribution, so it must not fall.")
    low, high = _numbers(entries, "soft_range", (2,)).tolist()
    if not low < high:
        raise InputError('"soft_range" must be the lowest soft value and then the highest.')
    unit, name = entries.get("value_unit"), entries.get("soft_name")
    if not all(each is None or isinstance(each, str) for each in (unit, name)):
        raise InputError('"value_unit" and "soft_name" must be text in quotes, or null.')
    return Calibration(
        thresholds,
        breaks,
        table,
        _numbers(entries, "pairs", (len(table),), 0, 1e15).astype(np.int64),
        cdf,
        _numbers(entries, "b", thresholds.shape, -1, 1),
        _numbers(entries, "validated_b", thresholds.shape, -1, 1),
        (low, high),
        units.normal_name(unit),
        name,
    )


def _levels(entries: dict[str, Any], key: str) -> np.ndarray:
    if not isinstance(entries.get(key), list) or not entries[key]:
        raise InputError(f'"{key}" must be a list of numbers.')
    levels = _numbers(entries, key, (len(entries[key]),))
    check_rising(levels, f'"{key}"')
    return levels


def _numbers(
    entries: dict[str, Any], key: str, shape: tuple[int, ...], low: float = -1e300, high: float = 1e300
) -> np.ndarray:
    try:
        is_flag = any(isinstance(each, bool) for each in np.array(entries.get(key), dtype=object).flat)
        numbers = np.array(np.nan if is_flag else entries.get(key), dtype=float)
    except (TypeError, ValueError, OverflowError):
        numbers = np.array(np.nan)
    if numbers.shape != shape or not np.isfinite(numbers).all():
        raise InputError(f'"{key}" must hold {" × ".join(map(str, shape)) + " numbers" if shape else "a number"}.')
    if ((numbers < low - 1e-9) | (numbers > high + 1e-9)).any():
        limits = f"at least {low:g}" if high > 1 else f"between {low:g} and {high:g}"
        raise InputError(f'"{key}" must be {limits}.')
    return np.clip(numbers, low, high)
