name: restless/fig9
title: Scalability on synthetic graphs
set:
  dataset: powerlaw
  problem: reach
  problem.exact: true
  problem.k: 10
  problem.delta: 10
  hardware.time_limit: 36000
laptop: {repeats: 3, set: {hardware.time_limit: 30}}
smoke: {repeats: 2}
grids:
  edges:
    axes: {dataset.n: [100, 1000, 10000, 100000], algorithm: [paper, sieve, auto]}
    repeats: 5
    laptop: &edges_laptop {axes: {dataset.n: [100, 300, 1000, 3000, 10000]}, set: {problem.k: 7}}
    smoke: {axes: {dataset.n: [100, 300, 1000, 3000]}, set: {problem.k: 6}}
  edges_search:  # apart, for a time limit of its own
    axes: {dataset.n: [100, 1000, 10000, 100000], algorithm: [dfs]}
    repeats: 5
    laptop: {<<: *edges_laptop, set: {problem.k: 7, hardware.time_limit: 2}}
    smoke: {axes: {dataset.n: [100, 300, 1000]}, set: {problem.k: 6, hardware.time_limit: 0.5}}
  length:
    set: {dataset.n: 1000}
    axes:
      problem.k: [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]
      algorithm: [paper, dfs, sieve, auto]
    repeats: 5
    laptop: {axes: {problem.k: [5, 6, 7, 8, 9, 10]}, set: {dataset.n: 300, hardware.time_limit: 3}}
    smoke: {axes: {problem.k: [5, 6, 7, 8, 9]}, set: {dataset.n: 100, hardware.time_limit: 0.6}}
  waiting:
    set: {dataset.n: 100000}
    axes:
      problem.delta: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
      algorithm: [paper, sieve, auto]
    repeats: 5
    laptop: {axes: {problem.delta: [10, 20, 40, 70, 100]}, set: {dataset.n: 1000, problem.k: 7}}
    smoke: {axes: {problem.delta: [10, 40, 70, 100]}, set: {dataset.n: 300, problem.k: 6}}
  density:
    paired: {dataset.n: [100000, 10000, 1000, 100], dataset.degree: [10, 100, 1000, 10000]}
    axes: {algorithm: [paper, sieve, auto]}
    repeats: 5
    laptop:
      paired: {dataset.n: [10000, 1000, 100], dataset.degree: [10, 100, 1000]}
      set: {problem.k: 7}
    smoke: {set: {problem.k: 6}}
  sparse:  # in no panel: it tests a remark in the text
    set: {dataset: regular, dataset.degree: 10}
    axes: {dataset.n: [100, 1000], algorithm: [paper, dfs]}
    repeats: 5
    smoke: {skip: true}
plots:
  - series: algorithm
    yscale: log
    panels:
      - {grid: [edges, edges_search], x: m, show: [k, delta, dataset.degree]}
      - {grid: length, x: k, show: [n, delta, dataset.degree]}
      - {grid: waiting, x: delta, show: [n, k, dataset.degree]}
      - {grid: density, x: dataset.degree, show: [m, k, delta]}
