defaults: [/experiment/restless/fig15@_here_, _self_]
name: restless/fig14
title: Reachability with 25% of the vertices as separators
grids:
  contacts: &share
    axes: {dataset.separators: [0.25]}
  by_sieve: *share
