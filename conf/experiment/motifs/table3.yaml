name: motifs/table3
title: Exhaustive search against the algebraic algorithm
set:
  problem: colorful_path
  dataset.degree: 20
  dataset.colors: 5
  dataset.plant: 10
  hardware.time_limit: 36000
desktop: {repeats: 9, set: {hardware.time_limit: 10}}
laptop: {repeats: 3, set: {hardware.time_limit: 6}}
smoke: {repeats: 1, set: {hardware.time_limit: 1}}
grids:
  regular: &algebraic
    set: &regular {dataset: regular}
    axes: {dataset.n: &sizes [100, 1000, 10000, 100000]}
    paired: [{algorithm: paper, algorithm.extraction: self_reduction}]
    repeats: 5
    laptop: {axes: {dataset.n: [100, 1000, 10000]}}
    smoke: {axes: {dataset.n: [100, 300]}}
  regular_search: &search
    <<: *algebraic
    paired: [{algorithm: dfs, algorithm.prune: false}]
  regular_ours: &ours
    <<: *algebraic
    paired: [{algorithm: dfs, algorithm.prune: true}, {algorithm: sieve}, {algorithm: auto}]
    desktop: {axes: {dataset.n: *sizes}, repeats: 3}
  powerlaw05: {<<: *algebraic, set: &mild {dataset: powerlaw, dataset.alpha: -0.5}}
  powerlaw05_search: &slow_search
    <<: *search
    set: *mild
    desktop: {repeats: 2}
    laptop: {axes: {dataset.n: [100, 1000, 10000]}, repeats: 1}
  powerlaw05_ours: {<<: *ours, set: *mild}
  powerlaw10: {<<: *algebraic, set: &skewed {dataset: powerlaw, dataset.alpha: -1.0}}
  powerlaw10_search: {<<: *slow_search, set: *skewed}
  powerlaw10_ours: {<<: *ours, set: *skewed}
  # The other grids are in no table: they test remarks in the text.
  search_size:
    set: {<<: *skewed, problem: search_size, problem.of: colorful_path, algorithm: dfs, algorithm.prune: false}
    paired: {dataset.n: [10000, 100], dataset.colors: [5, 10], problem.k: [5, 10]}
    repeats: 5
    smoke: {skip: true}
  long:
    set: {<<: *skewed, dataset.colors: 10, algorithm.prune: false}
    axes: {dataset.n: [100], algorithm: [dfs]}
    repeats: 5
    desktop: {skip: false, repeats: 3, set: {hardware.time_limit: 60}}
    laptop: {skip: true}
  walks:
    set: {<<: *regular, algorithm.walks: 100000000, algorithm.draw: time}
    axes: {dataset.n: [1000], algorithm: [random_walk, auto]}
    repeats: 5
    desktop: {repeats: 18, set: {hardware.time_limit: 60}}
    laptop: {repeats: 6, set: {hardware.time_limit: 60}}
    smoke: {skip: true}
