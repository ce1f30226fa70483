name: restless/fig12
title: Reachability over time
# The figure shows answers, which are the same for every exact algorithm. The paper draws five
# sources, but they differ too much for five to decide anything.
set:
  problem: reach
  problem.k: 10
  algorithm: auto
  dataset.random_ends: true
  dataset.random_wait: true
  hardware.time_limit: 36000
laptop: {set: {hardware.time_limit: 30}}
grids:
  contacts:
    axes: &axes
      dataset: [lh10, invs13, invs15, sfhh, lyonschool, thiers13]
      dataset.wait: [5, 20]
    repeats: 90
    desktop: {repeats: 90}
    laptop: {repeats: 30}
    smoke: {repeats: 2, axes: {dataset: [lh10, lyonschool]}}
  by_sieve:  # the report says so if its answers differ
    set: {algorithm: sieve}
    axes: *axes
    repeats: 5
    desktop: {skip: false}
    laptop: {skip: true}
