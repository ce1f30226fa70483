name: motifs/table3
title: Exhaustive search against the algebraic algorithm
set:
  problem: colorful_path
  dataset.degree: 20
  dataset.colors: 5
  dataset.plant: 10
  hardware.time_limit: 36000
laptop: {repeats: 3, set: {hardware.time_limit: 6}}
smoke: {repeats: 1, set: {hardware.time_limit: 1}}
grids:
  regular: &comparison
    set: {dataset: regular}
    axes: {dataset.n: [100, 1000, 10000, 100000]}
    paired:
      - {algorithm: paper, algorithm.extraction: self_reduction}
      - {algorithm: dfs, algorithm.prune: false}
      - {algorithm: dfs, algorithm.prune: true}
      - {algorithm: auto}
    repeats: 5
    laptop: {axes: {dataset.n: [100, 300, 1000, 10000]}}
    smoke: {axes: {dataset.n: [100, 300]}}
  powerlaw05: &powerlaw
    <<: *comparison
    set: {dataset: powerlaw, dataset.alpha: -0.5}
    laptop: {axes: {dataset.n: [100, 300, 1000]}}
  powerlaw10:
    <<: *powerlaw
    set: {dataset: powerlaw, dataset.alpha: -1.0}
  # The last two are in no table: they test remarks in the text.
  long:
    set: {dataset: powerlaw, dataset.colors: 10, algorithm.prune: false}
    axes: {dataset.n: [100], algorithm: [dfs]}
    repeats: 5
    laptop: {repeats: 1, set: {hardware.time_limit: 2}}
    smoke: {skip: true}
  walks:
    set: {dataset: regular, algorithm.walks: 100000000}
    axes: {dataset.n: [1000], algorithm: [random_walk, auto]}
    repeats: 5
    smoke: {skip: true}
