name: benchmark/growth
title: Growth with the arcs and with Δ
set: {dataset: powerlaw, problem: reach, problem.k: 10, problem.delta: 10}
grids:
  arcs:
    axes: {dataset.n: [1000, 10000, 100000, 1000000], algorithm: [auto, sieve]}
    repeats: 3
    smoke: {axes: {dataset.n: [100, 1000]}, repeats: 1}
  delta:
    set: {dataset.n: 100000}
    axes: {problem.delta: [10, 100], algorithm: [auto, sieve]}
    repeats: 3
    smoke: {set: {dataset.n: 1000}, repeats: 1}
