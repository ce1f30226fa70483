# An outbreak on a hospital ward; docs/trace-an-outbreak.md explains each part.
#   rrx experiment=examples/ward.yaml
title: An outbreak on a hospital ward
set:
  dataset: hospital
  dataset.origin: 2010-12-06 13:00
  dataset.min_contact: 5m  # only contacts of five minutes or more
  problem.source: 1365
  problem.start: 2010-12-07 10:00
  problem.k: null
grids:
  trace:  # Who can be reached?
    set: {problem: reach, problem.infectious: 2d}
  filter:  # How much does that depend on what counts as a contact?
    set: {problem: reach, problem.infectious: 2d}
    axes: {dataset.min_contact: [20s, 1m, 2m, 5m, 10m]}
  risk:  # Who is likely to be infected, if 20 s of contact transmit with a probability of 0.01?
    set: {problem: risk, problem.infectious: 2d, problem.transmission: 0.01}
  waits:  # Is the reach due to the order of the contacts?
    set: {problem: reach}
    axes: {problem.delta: [1h, 6h, 12h, 1d, 2d], dataset.shuffle: [null, times]}
    repeats: 39
    smoke: {repeats: 3}
  isolate:  # Which of the staff should stay at home?
    set: {problem: isolate, problem.infectious: 2d, problem.budget: 3, problem.candidates: [NUR, MED, ADM]}
plots:
  - {name: filter, grid: filter, x: dataset.min_contact, y: answer.rows}
  - {name: waits, grid: waits, x: problem.delta, y: answer.rows}
