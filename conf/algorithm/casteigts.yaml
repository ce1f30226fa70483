name: casteigts
extraction: fine_grained  # self_reduction | localization | none (decide only)
