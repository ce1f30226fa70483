name: restless/fig10
title: Extracting a path, and the effect of topology
set: {problem.exact: true, problem.k: 10, problem.delta: 10, hardware.time_limit: 36000}
laptop: {repeats: 3, set: {problem.k: 7, hardware.time_limit: 30}}
smoke: {repeats: 1, set: {problem.k: 5}}
grids:
  extraction:
    set: {dataset: powerlaw, problem: path}
    paired:
      - {algorithm: paper, algorithm.extraction: fine_grained}
      - {algorithm: paper, algorithm.extraction: self_reduction}
      - {algorithm: auto}
    axes: {dataset.n: [1000, 10000, 100000, 1000000, 10000000]}
    repeats: 5
    laptop: {axes: {dataset.n: [100, 300, 1000, 3000]}}
    smoke: {axes: {dataset.n: [100, 1000]}}
  topology:
    set: {problem: reach}
    axes:
      dataset: [powerlaw, regular]
      dataset.n: [100, 1000, 10000, 100000]
      algorithm: [paper, auto]
    repeats: 5
    laptop: {axes: {dataset.n: [100, 300, 1000, 3000]}}
    smoke: {axes: {dataset.n: [100, 1000]}}
plots:
  - x: m
    xscale: log
    show: [k, delta]
    panels:
      - {grid: extraction, series: [algorithm, algorithm.extraction], title: Extraction}
      - {grid: extraction, series: [algorithm, algorithm.extraction], title: Extraction, y: peak_gb}
      - {grid: topology, series: [algorithm, dataset], title: Reachability}
