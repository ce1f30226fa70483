name: motifs/table4
title: Thread-level parallelism
set:
  dataset: regular
  problem: colorful_path
  dataset.colors: 8
  dataset.plant: 10
  hardware.time_limit: 36000
desktop: {repeats: 6, axes: {dataset.n: [100, 1000, 10000]}, set: {hardware.time_limit: 120}}
laptop: {repeats: 3, axes: {dataset.n: [100, 1000]}, set: {hardware.time_limit: 30}}
smoke: {repeats: 1, axes: {dataset.n: [100, 300]}, set: {dataset.colors: 5}}
grids:
  sparse: &threads
    set: {dataset.degree: 20}
    axes:
      dataset.n: &sizes [100, 1000, 10000, 100000]
      hardware.threads: [1, 4]  # or as many as the machine has
    paired:
      - {algorithm: paper, algorithm.extraction: none}
      - {algorithm: paper, algorithm.extraction: self_reduction}
    repeats: 5
  sparse_ours: &ours
    <<: *threads
    paired:
      - {algorithm: sieve, algorithm.extraction: none}
      - {algorithm: sieve, algorithm.extraction: fine_grained}
      - {algorithm: auto}
    desktop: {axes: {dataset.n: *sizes}, repeats: 3}
  dense: {<<: *threads, set: {dataset.degree: 200}}
  dense_ours: {<<: *ours, set: {dataset.degree: 200}}
