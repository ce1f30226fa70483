name: benchmark/resuming
title: Resuming stored cells, beside running them
grids:
  tiny_cells:
    set: {problem: resuming, problem.cells: 10000, dataset: regular, dataset.n: 20, dataset.degree: 4}
    axes: {problem.report: [false, true]}
    smoke: {set: {problem.cells: 8}, axes: {problem.report: [false]}}
