"""Shortens the start of a process, which is most of the time of a small query."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def importing() -> Iterator[None]:
    """A context for slow imports, in which the garbage collector rests and then skips them."""
    if not gc.isenabled():
        yield
        return
    count = len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > count:
            gc.freeze()
        gc.enable()
