name: benchmark/risk
title: Simulated outbreaks against Raphtory
set: {algorithm: auto, hardware.threads: 1}
grids:
  hospital:
    set: {dataset: hospital, problem: risk_race, problem.source: 1157}
    axes: {problem.transmission: [0.001, 0.003, 0.01, 0.1, 0.5, 1]}
    smoke: {axes: {problem.transmission: [0.01]}, set: {problem.baseline_draws: 20}}
