name: restless/table3
title: Real-world graphs at k = 5
set: {dataset.random_ends: true, problem.k: 5, problem.delta: 10, hardware.time_limit: 36000}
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
    laptop: {repeats: 1}
    smoke: {axes: {dataset: [kuopio, paris]}, set: {problem.k: 3}}
  ours:
    axes: {algorithm: [auto], dataset: *data_sets}
    paired: {problem: [reach, reach, path], problem.exact: [true, false, true]}
    repeats: 5
    laptop: {repeats: 1}
    smoke: {axes: {dataset: [calls, lh10, kuopio, paris]}}
