# An outbreak on a hospital ward; docs/trace-an-outbreak.md explains each part.
#   rrx experiment=examples/ward.yaml
title: An outbreak on a hospital ward
set:
  dataset: hospital
  dataset.origin: 2010-12-06 13:00
  dataset.min_contact: 5m  # only contacts of five minutes or more
  problem.source: 1365  # a patient
  problem.start: 2010-12-07 10:00
  problem.k: null  # chains of any length
grids:
  trace:  # Who can be reached?
    set: {problem: reach, problem.infectious: 2d}
  filter:  # How much does that depend on what counts as a contact?
    set: {problem: reach, problem.infectious: 2d}
    axes: {dataset.min_contact: [20s, 1m, 2m, 5m, 10m]}
  risk:  # Who is likely to be infected, if 20 s of contact transmit with a probability of 0.01?
    set: {problem: risk, problem.infectious: 2d, problem.transmission: 0.01}
  waits:  # Would contacts at shuffled times, or with shuffled gaps, give the same reach?
    set: {problem: reach, problem.start: null}  # the first case can pass it on at any time
    axes: {problem.delta: [10m, 1h, 6h, 1d, 2d], dataset.shuffle: [null, times, gaps]}
    repeats: 39
    smoke: {repeats: 3}
  isolate:  # Which of the staff should stay at home?
    set:
      problem: isolate
      problem.infectious: 2d
      problem.budget: 3
      problem.candidates: [NUR, MED, ADM]
plots:
  - name: filter
    grid: filter
    x: dataset.min_contact
    y: answer.rows
    ylabel: People reached
    caption: People reached, by the shortest contact that counts
  - name: waits
    grid: waits
    x: problem.delta
    y: answer.rows
    xlabel: Infectious period
    ylabel: People reached
    caption: People reached, against two null models
