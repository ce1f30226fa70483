name: theory/parameters
title: Each deterministic algorithm against its own parameter
# The sieve needs a limit on k, so every algorithm gets one. The time limit replaces max_steps.
set: {problem: reach, problem.k: 14, hardware.threads: 1, hardware.time_limit: 600}
laptop: {repeats: 2, set: {hardware.time_limit: 3}}
smoke: {repeats: 1}
grids:
  membership_width:
    set: {dataset: bounded_width, dataset.n: 30, dataset.arcs: 6000, dataset.tau: 300}
    axes: {dataset.width: [4, 6, 8, 10, 12, 14, 16, 18, 20]}
    paired:
      - {algorithm: membership_width, algorithm.max_steps: 1.0e+30}
      - {algorithm: sieve}
      - {algorithm: auto}
    repeats: 5
    laptop: {axes: {dataset.width: [4, 7, 10, 13, 16]}}
    smoke: {axes: {dataset.width: [4, 6]}, set: {problem.k: 8}}
  feedback_edge:
    set: {dataset: bounded_feedback, dataset.n: 40}
    axes: {dataset.feedback_edges: [0, 8, 16, 24, 32, 40, 48, 56, 64]}
    paired:
      - {algorithm: feedback_edge, algorithm.max_steps: 1.0e+30}
      - {algorithm: sieve}
      - {algorithm: auto}
    repeats: 5
    laptop: {axes: {dataset.feedback_edges: [0, 12, 24, 36, 48]}}
    smoke: {axes: {dataset.feedback_edges: [2, 8]}, set: {problem.k: 8}}
  timed_feedback:
    set: {dataset: bounded_timed_feedback}
    axes: {dataset.appearances: [1, 2, 4, 6, 8, 10, 12, 14]}
    paired:
      - {algorithm: timed_feedback, algorithm.max_steps: 1.0e+30}
      - {algorithm: sieve}
      - {algorithm: auto}
    repeats: 5
    laptop: {axes: {dataset.appearances: [1, 3, 5, 7, 9]}}
    smoke: {axes: {dataset.appearances: [1, 2]}, set: {problem.k: 8}}
  representative_sets:
    set: {dataset: regular, dataset.n: 50, dataset.degree: 30, dataset.tau: 20, problem.delta: 3}
    axes: {problem.k: [4, 5, 6, 7, 8, 9, 10, 11, 12, 13]}
    paired:
      - {algorithm: representative_sets, algorithm.max_steps: 1.0e+30}
      - {algorithm: sieve}
      - {algorithm: auto}
    repeats: 5
    laptop: {axes: {problem.k: [4, 6, 8, 9, 10]}}
    smoke: {axes: {problem.k: [4, 6]}}
  inclusion_exclusion:
    set: {dataset: regular, dataset.degree: 10, dataset.tau: 20, problem.delta: 3, problem.k: null}
    axes: {dataset.n: [6, 9, 12, 15, 18, 21, 24]}
    paired:
      - {algorithm: inclusion_exclusion, algorithm.max_steps: 1.0e+30}
      - {algorithm: sieve}
      - {algorithm: auto}
    repeats: 5
    laptop: {axes: {dataset.n: [6, 9, 12, 15, 18]}}
    smoke: {axes: {dataset.n: [6, 9]}}
plots:
  - series: algorithm
    columns: 3
    xscale: linear
    yscale: log
    panels:
      - {grid: membership_width, x: dataset.width, xlabel: Vertex interval-membership width,
         title: membership_width, show: [n, k]}
      - {grid: feedback_edge, x: dataset.feedback_edges, xlabel: Feedback edge number,
         title: feedback_edge, show: [n, k]}
      - {grid: timed_feedback, x: dataset.appearances, xlabel: Planted timed feedback vertices,
         title: timed_feedback (in Python), show: [n, k]}
      - {grid: representative_sets, x: problem.k, title: representative_sets, show: [n]}
      - {grid: inclusion_exclusion, x: dataset.n, title: "inclusion_exclusion, no limit on k"}
