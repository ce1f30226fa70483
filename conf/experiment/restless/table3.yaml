name: restless/table3
title: Real-world graphs at k = 5
set:
  dataset.wait: 10
  dataset.linked_ends: 5
  problem.k: 5
  problem.delta: 10
  algorithm.early_end: false
  hardware.time_limit: 36000
desktop: {set: {hardware.time_limit: 600}}
laptop: {set: {hardware.time_limit: 60}}
smoke: {repeats: 1}
grids:
  published:
    axes:
      algorithm: [paper]
      dataset: &data_sets [
        calls, sms, lh10, invs13, invs15, sfhh, lyonschool, thiers13, sqwikibooks, pswiktionary,
        sawikisource, knwiki, epinions, kuopio, rennes, grenoble, venice, belfast, canberra, turku,
        luxembourg, nantes, toulouse, palermo, bordeaux, antofagasta, detroit, winnipeg, brisbane,
        adelaide, dublin, lisbon, prague, helsinki, athens, berlin, rome, melbourne, sydney, paris]
    paired:
      - {problem: reach, problem.exact: true}
      - {problem: reach, problem.exact: false}
      - {problem: path, problem.exact: true, algorithm.extraction: fine_grained}
      - {problem: path, problem.exact: true, algorithm.extraction: self_reduction}
    repeats: 5
    desktop: {repeats: 3}
    laptop: {repeats: 1}
    smoke: {axes: {dataset: [kuopio, paris]}, set: {problem.k: 3, dataset.linked_ends: 3}}
  ours:
    axes: {algorithm: [sieve, auto], dataset: *data_sets}
    paired: {problem: [reach, reach, path], problem.exact: [true, false, true]}
    repeats: 5
    desktop: {repeats: 5}
    laptop: {repeats: 1}
    smoke: {axes: {dataset: [calls, kuopio, paris]}}
