name: restless/fig11
title: The fine-grained oracle against the FPT(k) algorithm
set:
  dataset: powerlaw
  problem.exact: true
  problem.k: 10
  problem.delta: 10
  hardware.time_limit: 36000
desktop: {repeats: 6}
laptop: {repeats: 3, set: {hardware.time_limit: 30}}
smoke: {repeats: 1}
grids:
  path:
    set: {problem: path, algorithm.extraction: none}
    axes: {dataset.n: &sizes [100, 1000, 10000, 100000], algorithm: [paper, casteigts]}
    repeats: 5
    desktop: {set: {problem.k: 10}}
    laptop: {axes: {dataset.n: [100, 300, 1000]}, set: {problem.k: 8}}
    smoke: {set: {problem.k: 5}}
  reach:
    set: {problem: reach}
    axes: {dataset.n: *sizes, algorithm: [paper, casteigts]}
    repeats: 5
    laptop: {axes: {dataset.n: [100, 200]}, set: {problem.k: 6}}
    smoke: {axes: {dataset.n: [100, 150]}, set: {problem.k: 4}}
  ours:
    paired: [{problem: path, algorithm.extraction: none}, {problem: reach}]
    axes: {dataset.n: *sizes, algorithm: [sieve, auto]}
    repeats: 5
    desktop: {axes: {dataset.n: *sizes}, repeats: 3}
    laptop: {axes: {dataset.n: [100, 1000, 10000]}}
    smoke: {axes: {dataset.n: [100, 1000]}}
plots:
  - name: fig11
    <<: &layout {x: m, xscale: log, yscale: log, series: algorithm, show: [k, delta]}
    panels: [{grid: path, title: Deciding one path}, {grid: reach, title: Reachability}]
  - name: fig11-ours
    caption: The same with rrx's own algorithms
    <<: *layout
    grid: ours
    panels: [{where: {problem: path}, title: One path}, {where: {problem: reach}, title: Reachability}]
