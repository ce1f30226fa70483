defaults: [/experiment/motifs/table4@_here_, _self_]
name: motifs/fig12
title: Threads on dense graphs
grids:
  sparse: {skip: true}
  sparse_ours: {skip: true}
plots:
  - name: fig12
    <<: &layout
      {x: edges, xscale: log, yscale: log, series: [algorithm, threads], show: [k, dataset.degree]}
    panels:
      - {title: Decision, where: {algorithm: paper, algorithm.extraction: none}}
      - {title: Extraction, where: {algorithm: paper, algorithm.extraction: self_reduction}}
  - <<: *layout
    name: fig12-ours
    caption: The same with rrx's own algorithms
    panels:
      - {title: Decision, where: {algorithm: sieve, algorithm.extraction: none}}
      - {title: Extraction, where: {algorithm: [sieve, auto], algorithm.extraction: [fine_grained, null]}}
