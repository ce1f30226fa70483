"""The brute force is `rrx.checking.brute_force`."""

from rrx.checking.brute_force import *  # noqa: F403
