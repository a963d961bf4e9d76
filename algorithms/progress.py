"""How long work reports its progress, says what it chose, warns, and learns that it is cancelled."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Callable, TypeVar

from .errors import InputError

Item = TypeVar("Item")


class Cancelled(Exception):
    """Raised inside long work once the user has cancelled it."""


def _ignore(_: object) -> None:
    pass


def _python_warning(text: str) -> None:
    warnings.warn(text, stacklevel=3)


@dataclass(frozen=True)
class Progress:
    """Callbacks for one piece of work. By default warnings become Python warnings and the rest is dropped."""

    on_fraction: Callable[[float], None] = _ignore
    info: Callable[[str], None] = _ignore
    warn: Callable[[str], None] = _python_warning
    is_cancelled: Callable[[], bool] = bool

    def check(self) -> None:
        """Stop here if the user has cancelled. Call this, or `update`, about once a second."""
        if self.is_cancelled():
            raise Cancelled

    def each(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items, with a `check` before each."""
        for item in items:
            self.check()
            yield item

    def update(self, fraction: float) -> None:
        """Report the fraction done, from 0 to 1, and stop if cancelled."""
        self.check()
        self.on_fraction(fraction)

    def part(self, start: float, end: float) -> Progress:
        """The progress of a step that fills this work's range from `start` to `end`."""
        return replace(self, on_fraction=lambda fraction: self.on_fraction(start + (end - start) * fraction))

    @contextmanager
    def about(self, subject: str) -> Iterator[Progress]:
        """A progress whose messages, like any InputError inside, start with `subject`."""
        try:
            yield replace(
                self,
                info=lambda text: self.info(f"{subject}: {text}"),
                warn=lambda text: self.warn(f"{subject}: {text}"),
            )
        except InputError as error:
            raise InputError(f"{subject}: {error}") from error

    def quiet(self) -> Progress:
        """The same progress without its messages, for trials whose remarks would mislead."""
        return replace(self, info=_ignore, warn=_ignore)


NO_PROGRESS = Progress()
