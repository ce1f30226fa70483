name: benchmark/many_sources
title: All sources at once against a loop over them
set: {algorithm: auto, hardware.threads: 1, hardware.time_limit: 1800}
grids:
  livestock:
    set: {dataset: livestock, problem: sizes_race, problem.start: "2005-08-02", problem.end: "2005-10-31"}
    axes: {problem.direction: [forward, backward]}
    laptop: {set: {problem.every: 20}}
    smoke: {set: {problem.every: 1000}}
  contacts:
    set: {problem: sizes_race}
    axes:
      dataset: [primary_school, sfhh_contacts]
      problem.k: [5, 10]
      problem.delta: [20, 60, 200, 1200, 7200, null]
    laptop: {axes: {problem.k: [10]}}
    smoke: {axes: {problem.delta: [200]}, set: {problem.every: 50}}
  copresence:
    set: {dataset: sfhh, problem: sizes_race, problem.k: 10}
    axes: {problem.delta: [2, 10, 60]}
    laptop: {axes: {problem.delta: [10]}}
    smoke: {skip: true}
  reticula:
    set: {problem: sizes_race, problem.rival: reticula, problem.walks: true}
    paired:
      - {dataset: livestock, problem.start: "2005-08-01", problem.min_wait: 1s, problem.delta: null}
      - {dataset: livestock, problem.start: "2005-08-01", problem.min_wait: 1s, problem.delta: 14d}
      - {dataset: primary_school, problem.start: 36000, problem.min_wait: 1, problem.delta: 1200}
      - {dataset: sfhh_contacts, problem.start: 36000, problem.min_wait: 1, problem.delta: 1200}
    laptop: {set: {problem.every: 20}}
    smoke: {set: {problem.every: 1000}}
  isolate:
    set: {dataset: hospital, problem: isolate, problem.budget: 5}
    axes: {problem.k: [10, null], problem.delta: [60, 600, 7200, null]}
    laptop: {set: {hardware.time_limit: 120}}
    smoke: {axes: {problem.k: [10], problem.delta: [7200]}}
