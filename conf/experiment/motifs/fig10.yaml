name: motifs/fig10
title: Scalability on regular graphs
set:
  dataset: regular
  problem: colorful_path
  dataset.degree: 20
  dataset.colors: 8
  dataset.plant: 10
  hardware.time_limit: 36000
laptop: {set: {hardware.time_limit: 30}}
smoke: {repeats: 1, set: {dataset.colors: 5}}
grids:
  edges:
    axes: {dataset.n: [100, 1000, 10000, 100000]}
    paired: &variants
      - {algorithm: paper, algorithm.extraction: none}
      - {algorithm: paper, algorithm.extraction: self_reduction}
      - {algorithm: auto}
    repeats: 5
    laptop: {axes: {dataset.n: [100, 300, 1000, 3000, 10000]}, repeats: 3}
    smoke: {axes: {dataset.n: [100, 1000]}}
  size:
    set: {dataset.n: 1000, algorithm.extraction: none}
    axes: {dataset.colors: [10, 11, 12, 13, 14, 15, 16, 17, 18], algorithm: [paper, auto]}
    repeats: 5
    laptop: {axes: {dataset.colors: [8, 9, 10, 11, 12]}, repeats: 2}
    smoke: {axes: {dataset.colors: [5, 6, 7]}}
  timestamps:
    set: {dataset.n: 10000}
    axes: {dataset.tau: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]}
    paired: *variants
    repeats: 5
    laptop: {axes: {dataset.tau: [10, 40, 70, 100]}, repeats: 3, set: {dataset.n: 1000}}
    smoke: {axes: {dataset.tau: [10, 100]}}
  degree:
    paired: {dataset.n: [1000000, 100000, 10000, 1000], dataset.degree: [2, 20, 200, 2000]}
    axes: {algorithm: [paper, auto], algorithm.extraction: [none, self_reduction]}
    repeats: 5
    laptop: {paired: {dataset.n: [10000, 1000, 100], dataset.degree: [2, 20, 200]}, repeats: 2}
    smoke: {paired: {dataset.n: [1000, 100], dataset.degree: [20, 200]}}
plots:
  - columns: 2
    yscale: log
    series: [algorithm, algorithm.extraction]
    panels:
      - {grid: edges, x: edges, xscale: log, show: [k, dataset.degree]}
      - {grid: size, x: k, show: [n, dataset.degree]}
      - {grid: timestamps, x: dataset.tau, show: [n, k, dataset.degree]}
      - {grid: degree, x: dataset.degree, xscale: log, show: [edges, k]}
