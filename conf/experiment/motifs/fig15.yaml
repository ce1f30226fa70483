name: motifs/fig15
title: Large graphs with a small motif
set:
  dataset: regular
  dataset.degree: 200
  dataset.colors: 30
  dataset.motif_size: 5
  dataset.plant: 10
  problem: path_motif
  hardware.time_limit: 36000
desktop: {repeats: 3, set: {hardware.time_limit: 600}}
laptop: {repeats: 2, set: {hardware.time_limit: 30}}
smoke: {repeats: 1}
grids:
  large:
    set: {algorithm: paper, algorithm.extraction: localization, algorithm.preprocess: static}
    axes: {dataset.n: &sizes [1000, 10000, 100000, 1000000, 10000000]}
    repeats: 5
    desktop: {axes: {dataset.n: [1000, 10000, 100000]}}
    laptop: &small {axes: {dataset.n: [1000, 3000, 10000, 30000]}}
    smoke: &tiny {axes: {dataset.n: [300, 1000]}}
  large_ours:
    axes: {dataset.n: *sizes, algorithm: [sieve, auto]}
    repeats: 5
    desktop: {axes: {dataset.n: [1000, 10000, 100000, 1000000]}, repeats: 1}
    laptop: *small
    smoke: *tiny
  large_authors:
    set: {algorithm: authors, algorithm.motif_binary: programs/motif, algorithm.preprocess: static}
    axes: {dataset.n: [1000, 10000, 100000]}
    desktop: {skip: false}
    laptop: {skip: true}
plots:
  - x: edges
    xscale: log
    yscale: log
    series: algorithm
    show: [k, dataset.degree, dataset.tau]
    panels: [{title: Extraction}, {title: Memory, y: held_gb}]
