defaults: [/experiment/motifs/table4@_here_, _self_]
name: motifs/fig11
title: Threads on sparse graphs
grids:
  dense: {skip: true}
  dense_ours: {skip: true}
plots:
  - name: fig11
    <<: &layout
      {x: edges, xscale: log, yscale: log, series: [algorithm, threads], show: [k, dataset.degree]}
    panels:
      - {title: Decision, where: {algorithm: paper, algorithm.extraction: none}}
      - {title: Extraction, where: {algorithm: paper, algorithm.extraction: self_reduction}}
  - <<: *layout
    name: fig11-ours
    caption: The same with rrx's own algorithms
    panels:
      - {title: Decision, where: {algorithm: sieve, algorithm.extraction: none}}
      - {title: Extraction, where: {algorithm: [sieve, auto], algorithm.extraction: [fine_grained, null]}}
