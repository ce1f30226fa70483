name: benchmark/long_paths
title: Reachability beyond k = 10
set: {problem: reach, problem.delta: 10, algorithm: auto, hardware.time_limit: 600}
grids:
  data:
    axes:
      dataset: [lh10, invs13, invs15, sfhh, calls, sms, kuopio, bitcoin_alpha, bitcoin_otc, chess,
                college_msg, dnc_emails, email_eu_core, madrid_metro, madrid_train, madrid_tram]
      problem.k: [15, 20, 30, null]
    laptop: {set: {hardware.time_limit: 10}}
    smoke: {axes: {dataset: [powerlaw, lh10], problem.k: [15, null]}, set: {hardware.time_limit: 1}}
