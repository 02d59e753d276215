"""The programs `velohop` and `velohop-query`."""

import signal
import sys
from pathlib import Path

from . import _native


def pipeline() -> int:
    _end_on_ctrl_c()
    return _native.run_pipeline(sys.argv, Path(sys.argv[0]))


def query() -> int:
    _end_on_ctrl_c()
    return _native.run_query(sys.argv)


def _end_on_ctrl_c() -> None:
    # Python's handler only notes the signal for later. One that is ignored stays so.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
