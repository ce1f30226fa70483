defaults: [/experiment/restless/fig15@_here_, _self_]
name: restless/fig13
title: Reachability with 5% of the vertices as separators
grids:
  contacts: &share
    axes: {dataset.separators: [0.05]}
  by_sieve: *share
