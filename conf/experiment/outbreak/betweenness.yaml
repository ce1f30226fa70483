name: outbreak/betweenness
title: How far betweenness by walks differs from betweenness by paths
set: {problem: betweenness, problem.k: 10, problem.strict: true, hardware.time_limit: 600}
laptop: {set: {hardware.time_limit: 60}}
grids:
  contacts:
    axes:
      dataset: [hospital, primary_school, sfhh_contacts]
      problem.delta: [20, 60, 200, 600, 3600]
      problem.walks: [true, false]
    laptop: {axes: {problem.delta: [20, 60, 600]}}
    smoke: {axes: {dataset: [hospital], problem.delta: [600]}}
