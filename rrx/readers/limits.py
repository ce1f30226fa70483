"""The limits on the size of the input. Each limit is checked before the memory is taken."""

from rrx.errors import MemoryLimitError
from rrx.graph import check_size
from rrx.resources import machine

MAX_UNPACKED_BYTES = 64 * 2**30
MAX_EXPANSION = 200  # unpacked bytes for each packed one, beyond the allowance
EXPANSION_ALLOWANCE = 32 * 2**20
MAX_MEMBERS = 100_000
MAX_LINE_BYTES = 64 * 2**20
MAX_COLUMNS = 1000
MAX_UNUSED_VERTICES = 10**7  # that a header claims beyond what its file could name
MAX_INTERVAL_POINTS = 5 * 10**7

_BYTES_PER_ROW = 60  # about the least that loading takes at its peak


def check_rows(name: str, rows: int) -> None:
    """Refuses so many `rows` of the table `name` if a graph or the memory cannot hold them."""
    check_size(0, rows)
    if rows * _BYTES_PER_ROW > (memory := machine.available_memory()):
        raise MemoryLimitError(
            f"{name}: {rows:,} rows or more cannot be loaded in {memory / 2**30:.3g} GiB of memory"
        )
