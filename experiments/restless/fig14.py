"""Reachability with 25% of the vertices as separators."""

from functools import partial

from rrx.experiments.restless import _reachability

CLAIMS = [_reachability.only_on(0.25, ("invs15", "lyonschool"))]

exhibits = partial(_reachability.exhibits, rows=_reachability.RULE)
