defaults: [/experiment/motifs/table4@_here_, _self_]
name: motifs/fig11
title: Threads on sparse graphs
grids:
  dense: {skip: true}
plots:
  - x: edges
    xscale: log
    yscale: log
    series: [algorithm, threads]
    show: [k, dataset.degree]
    panels:
      - {title: Decision, where: {algorithm.extraction: none}}
      - {title: Extraction, where: {algorithm.extraction: [self_reduction, null]}}
