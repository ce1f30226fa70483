defaults: [/experiment/motifs/fig11@_here_, _self_]
name: motifs/fig12
title: Threads on dense graphs
grids:
  sparse: {skip: true}
  dense: {skip: false}
