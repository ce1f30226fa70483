name: motifs/fig10
title: Scalability on regular graphs
set:
  dataset: regular
  problem: colorful_path
  dataset.degree: 20
  dataset.colors: 8
  dataset.plant: 10
  hardware.time_limit: 36000
desktop: {repeats: 6, set: {hardware.time_limit: 600}}
laptop: {repeats: 3, set: {hardware.time_limit: 30}}
smoke: {repeats: 1, set: {dataset.colors: 5}}
grids:
  edges: &edges
    axes: {dataset.n: &sizes [100, 1000, 10000, 100000]}
    paired: &published
      - {algorithm: paper, algorithm.extraction: none}
      - {algorithm: paper, algorithm.extraction: self_reduction}
    repeats: 5
    desktop: {repeats: 9}
    laptop: {axes: {dataset.n: [100, 1000, 10000]}}
    smoke: {axes: {dataset.n: [100, 1000]}}
  largest:  # the last point of `edges`, with fewer repeats
    axes: {dataset.n: [100000]}
    paired: *published
    skip: true
    desktop: {skip: false, repeats: 1}
  edges_ours:
    <<: *edges
    paired: &ours
      - {algorithm: sieve, algorithm.extraction: none}
      - {algorithm: sieve, algorithm.extraction: fine_grained}
      - {algorithm: auto}
    desktop: {axes: {dataset.n: *sizes}, repeats: 3}
  size: &size
    set: {dataset.n: 1000, algorithm.extraction: none}
    axes: {dataset.colors: &motifs [10, 11, 12, 13, 14, 15, 16, 17, 18], algorithm: [paper]}
    repeats: 5
    desktop: {axes: {dataset.colors: [10, 11, 12, 13]}}
    laptop: {axes: {dataset.colors: [8, 9, 10, 11, 12]}}
    smoke: {axes: {dataset.colors: [5, 6, 7]}}
  size_ours:
    <<: *size
    axes: {dataset.colors: *motifs, algorithm: [sieve, auto]}
    desktop: {axes: {dataset.colors: *motifs}, repeats: 2}
  timestamps: &timestamps
    set: {dataset.n: 10000}
    axes: {dataset.tau: &spans [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]}
    paired: *published
    repeats: 5
    desktop: {set: {dataset.n: 10000}, repeats: 2}
    laptop: {axes: {dataset.tau: [10, 40, 70, 100]}, set: {dataset.n: 1000}}
    smoke: {axes: {dataset.tau: [10, 100]}}
  timestamps_ours:
    <<: *timestamps
    paired: *ours
    desktop: {axes: {dataset.tau: *spans}, set: {dataset.n: 10000}, repeats: 3}
  degree: &degree
    paired: &densities {dataset.n: [1000000, 100000, 10000, 1000], dataset.degree: [2, 20, 200, 2000]}
    axes: {algorithm: [paper], algorithm.extraction: [none, self_reduction]}
    repeats: 5
    laptop: {paired: {dataset.n: [10000, 1000, 100], dataset.degree: [2, 20, 200]}}
    smoke: {paired: {dataset.n: [1000, 100], dataset.degree: [20, 200]}}
  degree_ours:
    <<: *degree
    axes: {algorithm: [sieve, auto], algorithm.extraction: [none, fine_grained]}
    desktop: {paired: *densities, repeats: 3}
  solutions:  # in no panel: so sparse a graph has no match but the one that is planted
    set: {dataset.n: 1000, dataset.degree: 2}
    axes: {dataset.plant: [0, 1]}
    paired: [{algorithm: paper, algorithm.extraction: self_reduction}, {algorithm: dfs}]
    repeats: 15
    desktop: {repeats: 15}
plots:
  - name: fig10
    <<: &layout {columns: 2, yscale: log, series: [algorithm, algorithm.extraction]}
    panels:
      - &by_edges {grid: [edges, largest], x: edges, xscale: log, show: [k, dataset.degree]}
      - &by_size {grid: size, x: k, show: [n, dataset.degree]}
      - &by_span {grid: timestamps, x: dataset.tau, show: [n, k, dataset.degree]}
      - &by_degree {grid: degree, x: dataset.degree, xscale: log, show: [edges, k]}
  - name: fig10-ours
    caption: The same with rrx's own algorithms
    <<: *layout
    panels:
      - {<<: *by_edges, grid: edges_ours}
      - {<<: *by_size, grid: size_ours}
      - {<<: *by_span, grid: timestamps_ours}
      - {<<: *by_degree, grid: degree_ours}
