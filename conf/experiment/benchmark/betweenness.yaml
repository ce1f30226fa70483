name: benchmark/betweenness
title: Betweenness against a loop of reach over all sources
set: {dataset: primary_school, problem.delta: 10m, problem.k: 10}
grids:
  time:
    set: {problem: betweenness_race}
    axes: {problem.strict: [true, false], hardware.threads: [1, 2]}
    smoke:
      set: {problem.every: 50, problem.k: 3}
      axes: {problem.strict: [true], hardware.threads: [1]}
  memory:
    set: {problem: betweenness}
    axes: {problem.strict: [true, false], hardware.threads: [1, 2]}
    smoke: {set: {problem.k: 3}, axes: {problem.strict: [true], hardware.threads: [1]}}
