name: restless/fig10
title: Extracting a path, and the effect of topology
# The paper uses motifs here, but gives no colouring.
set:
  dataset: powerlaw
  dataset.colors: 3
  problem.motif: &ten [1, 2, 3, 1, 2, 3, 1, 2, 3, 1]
  problem.exact: true
  problem.delta: 10
  hardware.time_limit: 36000
desktop: {repeats: 9, set: {problem.motif: *ten, hardware.time_limit: 120}}
laptop: {repeats: 3, set: {problem.motif: [1, 2, 3, 1, 2, 3, 1], hardware.time_limit: 30}}
smoke: {repeats: 1, set: {problem.motif: [1, 2, 3, 1, 2, 3]}}
grids:
  extraction: &extraction
    set: {problem: path, algorithm: paper}
    axes:
      dataset.n: &sizes [1000, 10000, 100000, 1000000, 10000000]
      algorithm.extraction: [fine_grained, self_reduction]
    repeats: 5
    laptop: {axes: {dataset.n: [100, 300, 1000]}}
    smoke: {axes: {dataset.n: [100, 300]}}
  extraction_ours:
    <<: *extraction
    set: {problem: path}
    axes: {dataset.n: *sizes, algorithm: &ours [sieve, auto]}
    desktop: {axes: {dataset.n: [100, 1000, 10000, 100000, 1000000]}, repeats: 2}
  plain:  # in no panel: it tests a remark in the text
    <<: *extraction
    set: {problem: path, algorithm: paper, problem.motif: null, problem.k: 10}
    axes: {dataset.n: *sizes}
    desktop: {set: {problem.motif: null, problem.k: 10}, repeats: 6}
    laptop: {axes: {dataset.n: [100, 300, 1000]}, set: {problem.motif: null, problem.k: 7}}
    smoke: {skip: true}
  topology: &topology
    set: {problem: reach}
    axes: {dataset: &kinds [powerlaw, regular], dataset.n: &some [100, 1000, 10000, 100000], algorithm: [paper]}
    repeats: 5
    desktop: {repeats: 6}
    laptop: {axes: {dataset.n: [100, 300, 1000]}}
    smoke: {axes: {dataset.n: [100, 300]}}
  topology_ours:
    <<: *topology
    axes: {dataset: *kinds, dataset.n: *some, algorithm: *ours}
    desktop: {axes: {dataset.n: *some}, repeats: 3}
plots:
  - name: fig10
    caption: Extraction and topology with the paper's algorithm
    <<: &layout {x: m, xscale: log, yscale: log, show: [k, delta]}
    panels:
      - {grid: extraction, series: &variants [algorithm, algorithm.extraction], title: Extraction}
      - {grid: extraction, series: *variants, title: Extraction, y: held_gb}
      - {grid: topology, series: [algorithm, dataset], title: Reachability}
  - name: fig10-ours
    caption: The same with rrx's own algorithms
    <<: *layout
    panels:
      - {grid: extraction_ours, series: algorithm, title: Extraction}
      - {grid: extraction_ours, series: algorithm, title: Extraction, y: held_gb}
      - {grid: topology_ours, series: [algorithm, dataset], title: Reachability}
