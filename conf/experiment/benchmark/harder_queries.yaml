# Each grid holds a query beside the plainer one against which its target is set.
name: benchmark/harder_queries
title: Isolation, colours, least waiting and indexing, each beside a plainer task
set: {algorithm: auto, hardware.threads: 1}
grids:
  isolate:  # under 100 times `reach` at 3,000 vertices, and near linear
    set: {dataset: regular, dataset.degree: 20, problem.source: 1, problem.k: null}
    paired: [{problem: reach}, {problem: isolate, problem.budget: 1}]
    axes: {dataset.n: [1000, 3000, 10000, 30000], problem.delta: [30, null]}
    repeats: 3
    smoke: {axes: {dataset.n: [100], problem.delta: [30]}, repeats: 1}
  colors:  # a motif under 3 times no colours, and `auto` within 1.3 times of `sieve`
    set: {dataset: powerlaw, dataset.colors: 3, problem: reach, problem.exact: true, problem.delta: 10}
    paired: [{problem.k: 10}, {problem.motif: [1, 2, 3, 1, 2, 3, 1, 2, 3, 1]}]
    axes: {dataset.n: [10000, 100000], algorithm: [auto, sieve]}
    repeats: 3
    laptop: {axes: {dataset.n: [10000]}}
    smoke: {axes: {dataset.n: [100]}, repeats: 1}
  indexing:  # `index_s` in the stats at most `load_s`, the reading alone, so this goes before `waiting`
    set: {dataset: madrid_metro, dataset.arcs: legs, problem: indexing_time}
  waiting:  # under 10 times `arrival`
    set:
      {dataset: madrid_metro, dataset.arcs: legs, problem.source: Aluche, problem.start: "07:00",
       problem.end: "10:00", problem.min_wait: 2m, problem.delta: 10m}
    paired: [{problem: path, problem.target: Barajas}, {problem: reach}]
    axes: {problem.objective: [arrival, waiting], problem.k: [4, null]}
    repeats: 5
    smoke: {axes: {problem.k: [4]}, repeats: 1}
