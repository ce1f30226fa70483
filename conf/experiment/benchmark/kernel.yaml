# Queries whose time goes into the sieve's products, which a plain `reach` mostly avoids.
name: benchmark/kernel
title: The sieve against the machine's peak rate of products
set: {dataset: powerlaw, algorithm: sieve}
grids:
  peak:
    set: {problem: product_rate, dataset.n: 100}
    axes: &machines {hardware.isa: [auto, clmul], hardware.threads: [1, 2]}
  sieve:
    set: {problem: reach, problem.exact: true, problem.delta: 10}
    paired:
      - {dataset: powerlaw, dataset.n: 10000, problem.k: 10}
      - {dataset: sfhh, problem.k: 10}
      - {dataset: regular, dataset.n: 100, problem.k: 16}
      # These take a second or more, to show what a second thread gives.
      - {dataset: lh10, problem.k: 15}
      - {dataset: sfhh, problem.k: 17}
      - {dataset: regular, dataset.n: 100, problem.k: 21}
      - {dataset: regular, dataset.n: 100000, problem.k: 12}
    axes: *machines
    smoke: {paired: [{dataset: regular, dataset.n: 100, problem.k: 8}]}
