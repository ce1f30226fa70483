defaults: [/experiment/restless/table3@_here_, _self_]
name: restless/table4
title: Real-world graphs at k = 10
set: {problem.k: 10}
grids:
  published:
    laptop: {axes: {dataset: [calls, sms, kuopio]}}
    smoke: {set: {problem.k: 4}}
