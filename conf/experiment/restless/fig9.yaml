# In every experiment of the papers, a grid NAME_ours has rrx's own algorithms, which reach the
# published sizes on a desktop. A grid NAME_authors needs the authors' programs in ./programs.
name: restless/fig9
title: Scalability on synthetic graphs
set:
  dataset: powerlaw
  problem: reach
  problem.exact: true
  problem.k: 10
  problem.delta: 10
  algorithm.prune: false
  hardware.time_limit: 36000
desktop: {repeats: 6, set: {problem.k: 10, hardware.time_limit: 20}}
laptop: {repeats: 3, set: {problem.k: 7, hardware.time_limit: 5}}
smoke: {repeats: 2, set: {problem.k: 6, hardware.time_limit: 0.5}}
grids:
  edges: &edges
    axes: {dataset.n: &sizes [100, 1000, 10000, 100000], algorithm: [paper]}
    repeats: 5
    desktop: {axes: {dataset.n: [100, 300, 1000]}}
    laptop: {axes: {dataset.n: &small [100, 300, 1000, 3000]}}
    smoke: {axes: {dataset.n: &tiny [100, 300, 1000]}}
  edges_search:
    <<: *edges
    axes: {dataset.n: *sizes, algorithm: [dfs]}
    desktop: {axes: {dataset.n: *sizes}, repeats: 1}
    laptop: {axes: {dataset.n: *small}, repeats: 1}
  edges_ours:
    <<: *edges
    axes: {dataset.n: *sizes, algorithm: &ours [sieve, auto]}
    desktop: {axes: {dataset.n: *sizes}, repeats: 3}
  length: &length
    set: {dataset.n: 1000}
    axes: {problem.k: &lengths [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], algorithm: [paper]}
    repeats: 5
    desktop: {axes: {problem.k: &short [5, 6, 7, 8, 9, 10]}, set: {dataset.n: 1000}}
    laptop: {axes: {problem.k: *short}, set: {dataset.n: 300}}
    smoke: {axes: {problem.k: [5, 6, 7, 8]}, set: {dataset.n: 100}}
  length_search:
    <<: *length
    axes: {problem.k: *lengths, algorithm: [dfs]}
    desktop: {axes: {problem.k: *short}, set: {dataset.n: 1000}, repeats: 1}
    laptop: {axes: {problem.k: *short}, set: {dataset.n: 300}, repeats: 1}
    smoke: {axes: {problem.k: [5, 6, 7, 8]}, set: {dataset.n: 100}, repeats: 1}
  length_ours:
    <<: *length
    axes: {problem.k: *lengths, algorithm: *ours}
    desktop: {axes: {problem.k: *lengths}, set: {dataset.n: 1000}, repeats: 3}
  waiting: &waiting
    set: {dataset.n: 100000}
    axes: {problem.delta: &waits [10, 20, 30, 40, 50, 60, 70, 80, 90, 100], algorithm: [paper]}
    repeats: 5
    desktop: {set: {problem.k: 7}}
    laptop: {axes: {problem.delta: [10, 20, 40, 70, 100]}, set: {dataset.n: 1000}}
    smoke: {axes: {problem.delta: [10, 40, 100]}, set: {dataset.n: 300}}
  waiting_ours:
    <<: *waiting
    axes: {problem.delta: *waits, algorithm: *ours}
    desktop: {axes: {problem.delta: *waits}, set: {dataset.n: 100000}, repeats: 1}
  density: &density
    paired: &densities {dataset.n: [100000, 10000, 1000, 100], dataset.degree: [10, 100, 1000, 10000]}
    axes: {algorithm: [paper]}
    repeats: 5
    desktop: {paired: *densities, set: {problem.k: 6}}
    laptop: {paired: {dataset.n: [10000, 1000, 100], dataset.degree: [10, 100, 1000]}}
  density_ours:
    <<: *density
    axes: {algorithm: *ours}
    desktop: {paired: *densities, repeats: 3}
  # The other grids are in no panel: they test remarks in the text.
  sparse:
    set: {dataset: regular, dataset.degree: 10}
    axes: {dataset.n: [100, 1000], algorithm: [paper, dfs]}
    repeats: 5
    smoke: {skip: true}
  variance:
    set: {dataset.n: 1000}
    axes: {problem.k: &few [4, 5, 6], algorithm: [paper, dfs]}
    repeats: 5
    desktop: {axes: {problem.k: *few}, repeats: 15}
    laptop: {axes: {problem.k: *few}}
    smoke: {skip: true}
  search_size:
    set: {problem: search_size, algorithm: dfs, dataset.n: 1000}
    repeats: 5
    laptop: {set: {problem.k: 10}}
    smoke: {skip: true}
  largest_authors:  # for its memory, which does not depend on k
    set: {dataset.n: 100000, algorithm: authors, algorithm.binary: programs/reach, problem.exact: false}
    skip: true
    desktop: {skip: false, repeats: 1, set: {problem.k: 4, hardware.time_limit: 600}}
plots:
  - name: fig9
    caption: Scalability of the paper's algorithms on power-law graphs
    <<: &layout {series: algorithm, yscale: log, columns: 2}
    panels:
      - {grid: [edges, edges_search], x: m, show: [k, delta, dataset.degree]}
      - {grid: [length, length_search], x: k, show: [n, delta, dataset.degree]}
      - {grid: waiting, x: delta, show: [n, k, dataset.degree]}
      - {grid: density, x: dataset.degree, show: [m, k, delta]}
  - name: fig9-all
    caption: The paper's algorithms beside rrx's own, under one time limit
    <<: *layout
    panels:
      - {grid: [edges, edges_search, edges_ours], x: m, show: [k, delta, dataset.degree]}
      - {grid: [length, length_search, length_ours], x: k, show: [n, delta, dataset.degree]}
  - name: fig9-ours
    caption: rrx's own algorithms, by Δ and by density
    <<: *layout
    panels:
      - {grid: waiting_ours, x: delta, show: [n, k, dataset.degree]}
      - {grid: density_ours, x: dataset.degree, show: [m, k, delta]}
