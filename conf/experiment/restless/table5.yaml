name: restless/table5
title: Reachability in the SocioPatterns data
set:
  dataset.random_ends: true
  problem: reach
  problem.k: 10
  algorithm.early_end: false
  hardware.time_limit: 36000
desktop: {set: {hardware.time_limit: 600}}
laptop: {set: {hardware.time_limit: 120}}
smoke: {repeats: 1}
grids:
  published:
    axes:
      dataset: &data_sets [lh10, invs13, invs15, sfhh, lyonschool, thiers13]
      problem.delta: [5, 10]
      algorithm: [paper]
    repeats: 5
    desktop: {repeats: 3}
    laptop: {repeats: 1, set: {problem.k: 5}}
    smoke: {axes: {dataset: [lh10]}, set: {problem.k: 4}}
  smallest:  # at the published k even where the others are cut
    axes: {dataset: [lh10], problem.delta: [5, 10], algorithm: [paper]}
    skip: true
    laptop: {skip: false}
    smoke: {skip: true}
  ours:
    axes: {dataset: *data_sets, problem.delta: [5, 10], algorithm: [sieve, auto]}
    repeats: 5
