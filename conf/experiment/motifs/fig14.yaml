defaults: [/experiment/motifs/table5@_here_, _self_]
name: motifs/fig14
title: Extraction time with preprocessing and vertex localisation
plots:
  - x: edges
    xscale: log
    yscale: log
    aggregate: mean
    series: [algorithm, algorithm.extraction, algorithm.preprocess]
    show: [k, dataset.degree]
    panels: [{grid: path_motif, title: PathMotif}, {grid: colorful_path, title: ColorfulPath}]
