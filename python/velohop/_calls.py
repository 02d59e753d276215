"""Waits for the library, and passes on its progress, its log and its warnings."""

import logging
import sys
import warnings
from collections.abc import Callable, Iterable
from types import FrameType
from typing import TypeVar

from . import _native
from ._errors import VelohopWarning

T = TypeVar("T")
# Gets the name of a phase, the steps that are done, and the steps in all.
Progress = Callable[[str, int, int], object]

TICK_S = 0.05
# How long a stopped call may take to let go of its files. A stalled download can take longer, and
# is then left to end by itself.
GRACE_S = 3.0

log = logging.getLogger("velohop")


def finish(call: "_native.Call[T]", progress: Progress | None = None, quiet: bool = False) -> T:
    """Any exception while it waits, such as that of Ctrl-C, stops the call."""
    shown, has_ended = None, False
    try:
        while not has_ended:
            has_ended = call.wait(TICK_S)
            for is_warning, line in _native.take_log():
                if is_warning:
                    warn([line])
                elif not quiet:
                    log.info("%s", line)
            if progress and (now := call.progress()) != shown and now[0]:
                progress(*now)
                shown = now
    except BaseException:
        call.stop()
        call.wait(GRACE_S)
        _native.take_log()
        raise
    return call.result()


def warn(messages: Iterable[str]) -> None:
    """Puts each down to the line that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("velohop."):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, VelohopWarning, stacklevel=level)
