"""Reachability with 5% of the vertices as separators."""

from functools import partial

from rrx.experiments.restless import _reachability

CLAIMS = [_reachability.only_on(0.05, ("sfhh", "thiers13"))]

exhibits = partial(_reachability.exhibits, rows=_reachability.RULE)
