defaults: [/experiment/restless/table3@_here_, _self_]
name: restless/table4
title: Real-world graphs at k = 10
set: {problem.k: 10, dataset.linked_ends: 10}
grids:
  published:
    desktop: {repeats: 1, axes: {dataset: [lh10, epinions, kuopio, rennes]}}
    laptop: {axes: {dataset: [epinions, kuopio]}}
    smoke: {set: {problem.k: 4, dataset.linked_ends: 4}}
