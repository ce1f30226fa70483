name: restless/fig11
title: The fine-grained oracle against the FPT(k) algorithm
set:
  dataset: powerlaw
  problem.exact: true
  problem.k: 10
  problem.delta: 10
  hardware.time_limit: 36000
laptop: {set: {hardware.time_limit: 30}}
smoke: {repeats: 1}
grids:
  path:
    set: {problem: path, algorithm.extraction: none}
    axes: {dataset.n: [100, 1000, 10000, 100000], algorithm: [paper, casteigts]}
    repeats: 5
    laptop: {axes: {dataset.n: [100, 300, 1000]}, repeats: 3, set: {problem.k: 8}}
    smoke: {set: {problem.k: 5}}
  reach:
    set: {problem: reach}
    axes: {dataset.n: [100, 1000, 10000, 100000], algorithm: [paper, casteigts, auto]}
    repeats: 5
    laptop: {axes: {dataset.n: [100, 200, 300]}, repeats: 2, set: {problem.k: 6}}
    smoke: {axes: {dataset.n: [100, 150]}, set: {problem.k: 4}}
plots:
  - {x: m, xscale: log, yscale: log, series: algorithm, show: [k, delta], panels: [
      {grid: path, title: Deciding one path}, {grid: reach, title: Reachability}]}
