"""Reachability with 25% of the vertices as separators."""

from functools import partial

from rrx.experiments.judging.rulings import located
from rrx.experiments.restless import _case_study, _curves, _exhibits

CLAIMS = located("§5.5, Figure 14", [_case_study.only_on(0.25, ("invs15", "lyonschool"))])

exhibits = partial(_exhibits.exhibits, rows=_curves.SHARE)
