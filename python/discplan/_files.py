"""Saving without loss: no file that was read is replaced, and a signal leaves no draft behind."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TypeAlias

from . import _core, _values
from ._errors import InvalidInputError
from ._values import File

Sources: TypeAlias = tuple[str, ...]
"""The files that an object was made from."""

_FATAL_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def sources(files: Iterable[File]) -> Sources:
    """The files by paths that stay true when the working directory changes."""
    return tuple(os.path.realpath(file) for file in files)


def _protect(file: File, read: Sources) -> None:
    _values.path(file)
    for source in read:
        # A file that does not exist has nothing to lose.
        with suppress(OSError):
            if os.path.isfile(file) and os.path.samefile(file, source):
                cause = "this file was read to make what is being saved; choose another name"
                raise InvalidInputError(cause, "", os.fspath(file))


def format_of(file: File, chosen: str | None, known: Sequence[str], read: Sources) -> str:
    """The `chosen` format, or the one that the extension names, or else the first of those `known`."""
    # A file that must not be replaced is the graver mistake, so it is named first.
    _protect(file, read)
    if chosen is not None and chosen not in known:
        raise InvalidInputError(f"{chosen!r} is not one of {', '.join(known)}", "format")
    extension = os.path.splitext(file)[1][1:].lower()
    if chosen is not None or extension in known:
        return chosen or extension
    if extension in ("svg", "png", "html"):
        raise InvalidInputError(f"for .{extension} use .picture().save()", "", os.fspath(file))
    if extension in ("csv", "geojson", "wkt", "dxf", "yaml", "map"):
        raise InvalidInputError(f"this is saved as one of {', '.join(known)}, not as .{extension}", "", os.fspath(file))
    return known[0]


def save(file: File, text: str, read: Sources) -> None:
    """Writes `text` whole or not at all, and never over one of the files that were `read`."""
    with saving(file, read):
        _core.save_text(file, text)


@contextmanager
def saving(file: File, read: Sources) -> Iterator[None]:
    """Refuses a `file` that is one of those `read`, and holds back fatal signals until it is written."""
    _protect(file, read)
    # Only the main thread may set handlers, and those that the program has set are its own affair.
    # Writing to a pipe makes no draft, and may wait for ever.
    is_stream = os.path.exists(file) and not os.path.isfile(file)
    may_hold = threading.current_thread() is threading.main_thread() and not is_stream
    held = [number for number in _FATAL_SIGNALS if may_hold and signal.getsignal(number) == signal.SIG_DFL]
    received: list[int] = []
    for number in held:
        signal.signal(number, lambda caught, _frame: received.append(caught))
    try:
        yield
    finally:
        for number in held:
            signal.signal(number, signal.SIG_DFL)
        for number in received:
            signal.raise_signal(number)
