name: motifs/table6
title: Transport networks
set:
  problem: path_motif
  dataset.colors: 30
  dataset.plant: 1  # the published m exceeds that of Table 7 by the edges of one longer path
  hardware.time_limit: 7200
desktop: {repeats: 3, set: {hardware.time_limit: 10}}
laptop: {repeats: 2, set: {hardware.time_limit: 5}}
smoke: {repeats: 1, axes: {dataset: [madrid_tram, madrid_bus]}, set: {hardware.time_limit: 0.5}}
grids:
  k5: &networks
    set: {dataset.motif_size: 5}
    axes:
      dataset:
        [madrid_tram, madrid_train, madrid_interurban_bus, madrid_bus, helsinki_bus, madrid_metro]
    paired:
      - {algorithm: paper, algorithm.extraction: localization, algorithm.preprocess: static}
      - {algorithm: dfs}
      - {algorithm: sieve}
      - {algorithm: auto}
    repeats: 5
  k10:
    <<: *networks
    set: {dataset.motif_size: 10}
