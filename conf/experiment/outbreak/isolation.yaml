name: outbreak/isolation
title: Greedy isolation against random and highest-degree separators
# As in the restless paper's Figure 15, k is 10 and each vertex waits from 1 to 10 steps at most.
set: {algorithm: auto, problem.k: 10, dataset.random_ends: true, hardware.time_limit: 36000}
laptop: {set: {hardware.time_limit: 120}}
grids:
  greedy:
    set: {problem: isolate}
    paired:  # a quarter of the vertices; the first of them are the choice for a smaller share
      dataset: &data_sets [lh10, invs13, invs15, sfhh, lyonschool, thiers13]
      problem.budget: [18, 24, 55, 101, 61, 82]
    laptop: {paired: {dataset: &small [lh10, invs13], problem.budget: [18, 24]}}
    smoke: {paired: {dataset: [lh10], problem.budget: [4]}}
  degree:
    set: {problem: reach_sizes, dataset.separator_rule: degree}
    axes: {dataset: *data_sets, dataset.separators: &shares [0.05, 0.1, 0.25]}
    laptop: {axes: {dataset: *small}}
    smoke: {axes: {dataset: [lh10], dataset.separators: [0.05]}}
  random:
    set: {problem: reach_sizes, dataset.separator_rule: random}
    axes: {dataset: *data_sets, dataset.separators: *shares}
    repeats: 5
    laptop: {axes: {dataset: *small}}
    smoke: {axes: {dataset: [lh10], dataset.separators: [0.05]}, repeats: 1}
