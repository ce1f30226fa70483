defaults: [/experiment/motifs/table3@_here_, _self_]
name: motifs/fig9
title: Extraction time of exhaustive search and of the algebraic algorithm
grids:
  search_size: &dropped {skip: true, desktop: {skip: true}}
  long: *dropped
  walks: *dropped
plots:
  - name: fig9
    <<: &layout
      {x: edges, xscale: log, yscale: log, series: [algorithm, algorithm.prune],
       show: [k, dataset.degree, dataset.alpha]}
    panels:
      - {grid: [regular, regular_search], title: Regular}
      - {grid: [powerlaw05, powerlaw05_search], title: Power law}
      - {grid: [powerlaw10, powerlaw10_search], title: Power law}
  - name: fig9-ours
    caption: The same with rrx's own algorithms, and with a search that prunes
    <<: *layout
    panels:
      - {grid: regular_ours, title: Regular}
      - {grid: powerlaw05_ours, title: Power law}
      - {grid: powerlaw10_ours, title: Power law}
