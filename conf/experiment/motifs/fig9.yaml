defaults: [/experiment/motifs/table3@_here_, _self_]
name: motifs/fig9
title: Extraction time of exhaustive search and of the algebraic algorithm
grids:
  long: {skip: true}
  walks: {skip: true}
plots:
  - x: edges
    xscale: log
    yscale: log
    series: [algorithm, algorithm.prune]
    show: [k, dataset.degree, dataset.alpha]
    panels:
      - {grid: regular, title: Regular}
      - {grid: powerlaw05, title: Power law}
      - {grid: powerlaw10, title: Power law}
