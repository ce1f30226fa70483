name: motifs/table5
title: Preprocessing and vertex localisation
set: {dataset: regular, dataset.degree: 20, dataset.plant: 10, hardware.time_limit: 36000}
desktop: {repeats: 9, axes: {dataset.n: [100, 1000, 10000]}, set: {hardware.time_limit: 600}}
laptop: {repeats: 3, axes: {dataset.n: [100, 1000, 3000]}, set: {hardware.time_limit: 30}}
smoke: {repeats: 1, axes: {dataset.n: [100, 300]}}
grids:
  path_motif: &motif
    set: {problem: path_motif, dataset.colors: 30, dataset.motif_size: 8}
    axes: {dataset.n: &sizes [100, 1000, 10000, 100000]}
    paired:
      - {algorithm: paper, algorithm.extraction: self_reduction, algorithm.preprocess: none}
      - {algorithm: paper, algorithm.extraction: self_reduction, algorithm.preprocess: static}
      - {algorithm: paper, algorithm.extraction: localization, algorithm.preprocess: none}
      - {algorithm: paper, algorithm.extraction: localization, algorithm.preprocess: static}
    repeats: 5
    smoke: {set: {dataset.motif_size: 5}}
  colorful_path: &colorful
    <<: *motif
    set: {problem: colorful_path, dataset.colors: 8}
    smoke: {set: {dataset.colors: 5}}
  path_motif_ours:
    <<: *motif
    paired: &ours [{algorithm: sieve}, {algorithm: auto}]
    desktop: &whole {axes: {dataset.n: *sizes}, repeats: 3}
  colorful_path_ours: {<<: *colorful, paired: *ours, desktop: *whole}
  colorful_path_authors:
    set: {problem: colorful_path, dataset.colors: 8, algorithm: authors, algorithm.motif_binary: programs/motif}
    axes: {dataset.n: *sizes, algorithm.command: [first, first-vloc], algorithm.preprocess: [none, static]}
    repeats: 5
    desktop: {skip: false, axes: {dataset.n: [100, 1000]}, repeats: 9}
    laptop: {skip: true}
