# Give algorithm.binary and algorithm.motif_binary to time the authors' programs too.
name: benchmark/speed
title: Speed beside the authors' programs
set: {hardware.threads: 2}
grids:
  reach:
    set: &reach {problem: reach, problem.k: 10, problem.delta: 10}
    paired: &graphs
      - {dataset: powerlaw, dataset.n: 1000}
      - {dataset: powerlaw, dataset.n: 10000}
      - {dataset: lh10}
      - {dataset: sfhh}
    axes: {algorithm: [auto, sieve]}
    repeats: 9
    smoke: &small {set: {problem.k: 4}, paired: [{dataset: powerlaw, dataset.n: 200}], repeats: 1}
  carry_less:
    set: {<<: *reach, algorithm: sieve, hardware.isa: clmul}
    paired: *graphs
    repeats: 9
    smoke: *small
  one_thread:
    set: {<<: *reach, algorithm: sieve, hardware.threads: 1}
    paired: *graphs
    repeats: 9
    smoke: *small
  published:
    set: *reach
    paired: *graphs
    axes: {algorithm: [paper, authors]}
    laptop: &smaller {paired: [{dataset: powerlaw, dataset.n: 1000}, {dataset: lh10}]}
    smoke: *small
  exhaustive:
    set: {<<: *reach, algorithm: dfs, hardware.time_limit: 1000}  # as long as the authors' slowest
    paired: *graphs
    laptop: {<<: *smaller, set: {hardware.time_limit: 60}}
    smoke: *small
  motifs:
    set: &motifs {dataset: regular, dataset.n: 10000, dataset.degree: 20, dataset.plant: 10}
    paired: &motif_problems
      - {problem: colorful_path, dataset.colors: 8}
      - {problem: path_motif, dataset.colors: 30, dataset.motif_size: 8}
    axes: {algorithm: [auto, sieve]}
    repeats: 9
    smoke: &small_motifs {set: {dataset.n: 200}, repeats: 1}
  decision:
    set: {<<: *motifs, algorithm: sieve, algorithm.extraction: none}
    paired: *motif_problems
    repeats: 9
    smoke: *small_motifs
  published_motifs:
    set: {<<: *motifs, algorithm: authors}
    paired: *motif_problems
    smoke: *small_motifs
