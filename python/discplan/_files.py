"""Saving without loss: no file that was read is replaced, and a signal leaves no draft behind."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeAlias

from ._errors import InvalidInputError
from ._values import File

Sources: TypeAlias = tuple[str, ...]
"""The files that an object was made from."""

_FATAL_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def sources(files: Iterable[File]) -> Sources:
    """The files by paths that stay true when the working directory changes."""
    return tuple(os.path.realpath(file) for file in files)


@contextmanager
def saving(file: File, read: Sources) -> Iterator[None]:
    """Refuses a `file` that is one of those `read`, and holds back fatal signals until it is written."""
    for source in read:
        # A file that does not exist has nothing to lose.
        with suppress(OSError):
            if os.path.isfile(file) and os.path.samefile(file, source):
                cause = "this file was read to make what is being saved; choose another name"
                raise InvalidInputError(cause, "", os.fspath(file))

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
