defaults: [/experiment/motifs/fig15@_here_, _self_]
name: motifs/fig16
title: Large graphs with a large motif
set: {dataset.motif_size: 10, dataset.tau: 200}
grids:
  large:
    axes: &sizes {dataset.n: [1000, 10000, 100000, 1000000]}
    desktop: {axes: {dataset.n: [300, 1000, 3000]}}
    laptop: &small {axes: {dataset.n: [100, 300, 1000]}}
    smoke: &tiny {axes: {dataset.n: [100, 300]}, set: {dataset.motif_size: 7}}
  large_ours: {axes: *sizes, laptop: *small, smoke: *tiny}
  large_authors: {skip: true, desktop: {skip: true}}
