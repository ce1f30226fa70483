name: benchmark/journeys
title: A morning's journeys against one path, on the Madrid metro
set:
  dataset: madrid_metro
  dataset.arcs: legs
  problem.source: Aluche
  problem.target: Barajas
  problem.end: "10:00"
  problem.min_wait: 2m
  problem.delta: 10m
  hardware.threads: 1
grids:
  morning:
    repeats: 9
    paired:
      - {problem: path, problem.start: "07:00"}
      - {problem: journeys, problem.after: "07:00"}
    axes: {problem.k: [4, null]}
    smoke: {repeats: 1, axes: {problem.k: [4]}}
