name: outbreak/overcount
title: How far walks overcount who is reached
set: {problem: reach_sizes, algorithm: auto, hardware.time_limit: 600}
laptop: {set: {hardware.time_limit: 10}}
grids:
  contacts:
    axes:
      dataset: [hospital, primary_school, sfhh_contacts]
      problem.k: [10, null]
      problem.delta: [20, 60, 200, 1200, 7200]
      problem.walks: [true, false]
    laptop: {axes: {problem.delta: [20, 200, 1200]}}
    smoke: {axes: {dataset: [hospital], problem.delta: [20]}}
