name: benchmark/scale
title: The largest graphs on one small machine
set: {hardware.threads: 2, hardware.memory_gib: 20, hardware.time_limit: 1200}
grids:
  reach_auto:
    set: {dataset: powerlaw, dataset.n: 10000000, problem.delta: 10, algorithm: auto}
    laptop: {set: {dataset.n: 100000}}
    smoke: {set: {dataset.n: 1000}}
  reach_sieve:
    set: {dataset: powerlaw, dataset.n: 1000000, problem.delta: 10, algorithm: sieve}
    laptop: {set: {dataset.n: 100000}}
    smoke: {set: {dataset.n: 1000}}
  motif:
    set:
      {problem: path_motif, dataset: regular, dataset.n: 1000000, dataset.degree: 200,
       dataset.tau: 200, dataset.colors: 30, dataset.motif_size: 10, dataset.plant: 10}
    axes: {algorithm: [auto, sieve]}
    laptop: {set: {dataset.n: 10000}}
    smoke: {set: {dataset.n: 200}}
  colorful:
    set: {problem: colorful_path, dataset: regular, dataset.degree: 20, dataset.colors: 20, dataset.plant: 10}
    axes: {algorithm: [auto, sieve]}
    laptop: {set: {dataset.colors: 16}}
    smoke: {set: {dataset.colors: 8}}
