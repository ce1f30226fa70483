name: restless/fig12
title: Reachability over time
# The figure shows answers, which are the same for every exact algorithm.
set:
  problem: reach
  problem.k: 10
  algorithm: auto
  dataset.random_ends: true
  dataset.random_wait: true
  hardware.time_limit: 36000
laptop: {set: {hardware.time_limit: 30}}
smoke: {repeats: 2, axes: {dataset: [lh10, lyonschool]}}
grids:
  contacts:
    axes:
      dataset: [lh10, invs13, invs15, sfhh, lyonschool, thiers13]
      dataset.wait: [5, 20]
    repeats: 5
