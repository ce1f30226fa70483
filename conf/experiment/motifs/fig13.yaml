name: motifs/fig13
title: The memory of the two layouts
set: {dataset: regular, problem: colorful_path, hardware.time_limit: 36000}
grids:
  layouts:
    set: {dataset.degree: 20, dataset.colors: 8, dataset.plant: 10}
    axes: {dataset.n: [100, 1000, 10000, 100000]}
    paired:
      - {algorithm: paper, algorithm.extraction: self_reduction, algorithm.layout: genf2}
      - {algorithm: paper, algorithm.extraction: self_reduction, algorithm.layout: genf1}
      - {algorithm: auto}
    repeats: 5
    laptop:
      axes: {dataset.n: [100, 1000, 3000, 10000]}
      repeats: 2
      set: {hardware.time_limit: 30}
    smoke: {axes: {dataset.n: [100, 1000]}, repeats: 1, set: {dataset.colors: 5}}
plots:
  - x: edges
    xscale: log
    series: [algorithm, algorithm.layout]
    show: [k, dataset.degree]
    panels: [{title: Extraction}, {title: Memory, y: peak_gb}]
