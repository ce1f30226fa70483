# `layers` names the sections of an experiment that are merged into its grids, in order.
name: paper
layers: []
