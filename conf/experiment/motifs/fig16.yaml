defaults: [/experiment/motifs/fig15@_here_, _self_]
name: motifs/fig16
title: Large graphs with a large motif
set: {dataset.motif_size: 10, dataset.tau: 200}
grids:
  large:
    axes: {dataset.n: [1000, 10000, 100000, 1000000]}
    laptop: {axes: {dataset.n: [100, 300, 1000]}}
    smoke: {axes: {dataset.n: [100, 300]}, set: {dataset.motif_size: 7}}
