name: paper
extraction: fine_grained  # self_reduction | localization | none (decide only)
preprocess: none          # colors | static | both
layout: genf2             # genf1 keeps the table of every length
early_end: true           # false: run every length, as published, even after one with no path
