# Five solvers on two contact networks. docs/compare-solvers.md is the guide to it.
title: Restless reachability in a hospital and at a conference
set:
  problem: reach
  problem.delta: 1m
  algorithm.command: "./search {graph} {source} {delta} {k}"
  algorithm.label: search
  hardware.threads: 1
  hardware.time_limit: 2
grids:
  contacts:
    axes:
      dataset: [hospital, sfhh_contacts]
      problem.k: [3, 6, 12]
      algorithm: [auto, sieve, dfs, program, cpsat.py]
    repeats: 2  # each seed draws another source
display_names: {search: C++ search, cpsat.py: CP-SAT}
plots:
  - {name: profile, kind: profile}
  - {name: cactus, kind: cactus}
