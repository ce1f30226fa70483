defaults: [/experiment/restless/fig12@_here_, _self_]
name: restless/fig15
title: Reachability with 5%, 10% and 25% of the vertices as separators
grids:
  contacts: &rules
    axes:
      dataset.wait: [10]
      dataset.separator_rule: [random, degree]
      dataset.separators: [0.05, 0.1, 0.25]
  by_sieve: *rules
