name: motifs/fig13
title: The memory of the two layouts
set:
  dataset: regular
  problem: colorful_path
  dataset.degree: 20
  dataset.colors: 8
  dataset.plant: 10
  hardware.time_limit: 36000
desktop: {repeats: 6, set: {hardware.time_limit: 600}}
laptop: {repeats: 3, set: {hardware.time_limit: 30}}
smoke: {repeats: 1, set: {dataset.colors: 5}}
grids:
  layouts: &layouts
    axes: {dataset.n: &sizes [100, 1000, 10000, 100000]}
    paired:
      - {algorithm: paper, algorithm.extraction: self_reduction, algorithm.layout: genf2}
      - {algorithm: paper, algorithm.extraction: self_reduction, algorithm.layout: genf1}
    repeats: 5
    laptop: {axes: {dataset.n: [100, 1000, 10000]}}
    smoke: {axes: {dataset.n: [100, 1000]}}
  ours:
    <<: *layouts
    paired: [{algorithm: sieve}, {algorithm: auto}]
    desktop: {axes: {dataset.n: *sizes}, repeats: 3}
  # For the memory of the largest graph, whose peak is in the first decision.
  largest: &largest
    set: {dataset.n: 100000, algorithm: paper, algorithm.extraction: none}
    axes: {algorithm.layout: [genf2, genf1]}
    desktop: {skip: false, repeats: 1}
    laptop: {skip: true}
  largest_authors:
    <<: *largest
    set:
      dataset.n: 100000
      algorithm: authors
      algorithm.motif_binary: programs/motif
      algorithm.genf1_binary: programs/motif-genf1
      algorithm.command: oracle
      algorithm.preprocess: none
    axes: {algorithm.genf: [2, 1]}
plots:
  - name: fig13
    <<: &layout
      x: edges
      xscale: log
      yscale: log
      series: [algorithm, algorithm.layout]
      show: [k, dataset.degree]
      panels: [{title: Extraction}, {title: Memory, y: held_gb}]
    grid: layouts
  - {<<: *layout, name: fig13-ours, caption: The same with rrx's own algorithms, grid: ours}
