name: benchmark/cycles
title: Counting cycles against IBM's parallel-cycle-enumeration
set: {problem: cycles_race, dataset.directed: true, dataset.bin: null, dataset.rank: false, dataset.unit: s}
grids:
  messages:
    axes:
      dataset: [college_msg, email_eu_core]
      problem.span: [1h, 10h, 24h, 48h]
      hardware.threads: [1, 2]
    smoke: {axes: {dataset: [college_msg], problem.span: [1h], hardware.threads: [1]}}
