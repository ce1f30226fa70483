name: sieve
extraction: fine_grained  # self_reduction | localization | none (decide only)
preprocess: none          # colors | static | both
