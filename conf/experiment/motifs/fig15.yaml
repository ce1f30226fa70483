name: motifs/fig15
title: Large graphs with a small motif
set:
  dataset: regular
  dataset.degree: 200
  dataset.colors: 30
  dataset.motif_size: 5
  dataset.plant: 10
  problem: path_motif
  algorithm.extraction: localization
  algorithm.preprocess: static
  hardware.time_limit: 36000
grids:
  large:
    axes: {dataset.n: [1000, 10000, 100000, 1000000, 10000000], algorithm: [paper, auto]}
    repeats: 5
    laptop:
      axes: {dataset.n: [1000, 3000, 10000, 30000]}
      repeats: 2
      set: {hardware.time_limit: 30}
    smoke: {axes: {dataset.n: [300, 1000]}, repeats: 1}
plots:
  - x: edges
    xscale: log
    series: algorithm
    show: [k, dataset.degree, dataset.tau]
    panels: [{title: Extraction, yscale: log}, {title: Memory, y: peak_gb}]
