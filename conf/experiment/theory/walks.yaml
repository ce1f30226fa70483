name: theory/walks
title: How often a walk gives the wrong answer for a path
# A repeat's seed draws the source, so both problems start from the same vertex.
set: {algorithm: auto, dataset.random_ends: true, problem.k: 10, hardware.time_limit: 600}
grids:
  data:
    axes:
      dataset: [lh10, invs13, invs15, sfhh, lyonschool, thiers13, calls, sms, kuopio, college_msg,
                dnc_emails, email_eu_core, madrid_metro, madrid_train, madrid_tram]
      problem.delta: [2, 10, 50]
      problem: [walk, reach]
    repeats: 20
    laptop:
      axes:
        dataset: [lh10, invs13, invs15, sms, kuopio, college_msg, madrid_train, madrid_tram]
        problem.delta: [2, 10]
      repeats: 4
      set: {hardware.time_limit: 3}
    smoke: {axes: {dataset: [lh10, sms], problem.delta: [10]}, repeats: 1}
