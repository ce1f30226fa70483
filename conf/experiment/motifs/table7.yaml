name: motifs/table7
title: Real-world graphs, with and without vertex localisation
set:
  problem: path_motif
  dataset.colors: 30
  dataset.motif_size: 5
  dataset.plant: 1  # the published m exceeds that of the files by the edges of one path
  hardware.time_limit: 7200
grids:
  real:
    axes:
      dataset: [
        bitcoin_alpha, madrid_tram, bitcoin_otc, dnc_emails, madrid_train, college_msg, chess,
        elections, email_eu_core, epinions_ranked, madrid_interurban_bus, madrid_bus, helsinki_bus,
        madrid_metro]
    paired:
      - {algorithm: paper, algorithm.extraction: self_reduction, algorithm.preprocess: static}
      - {algorithm: paper, algorithm.extraction: localization, algorithm.preprocess: static}
      - {algorithm: sieve}
      - {algorithm: auto}
    repeats: 5
    desktop: {repeats: 3, set: {hardware.time_limit: 180}}
    laptop: {repeats: 1, set: {hardware.time_limit: 6}}
    smoke: {set: {hardware.time_limit: 0.2}}
