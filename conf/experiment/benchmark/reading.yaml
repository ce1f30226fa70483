name: benchmark/reading
title: Reading a CSV file with text labels, beside polars
grids:
  text_labels:
    set: {problem: reading_time, dataset: regular, dataset.n: 100000, dataset.degree: 200, dataset.tau: 1000000}
    smoke: {set: {dataset.n: 200}}
