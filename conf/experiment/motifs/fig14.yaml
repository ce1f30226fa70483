defaults: [/experiment/motifs/table5@_here_, _self_]
name: motifs/fig14
title: Extraction time with preprocessing and vertex localisation
plots:
  - name: fig14
    <<: &layout {x: edges, xscale: log, yscale: log, aggregate: mean, show: [k, dataset.degree]}
    series: [algorithm, algorithm.extraction, algorithm.preprocess]
    panels: [{grid: path_motif, title: PathMotif}, {grid: colorful_path, title: ColorfulPath}]
  - name: fig14-ours
    caption: The same with rrx's own algorithms
    <<: *layout
    series: algorithm
    panels:
      - {grid: path_motif_ours, title: PathMotif}
      - {grid: colorful_path_ours, title: ColorfulPath}
