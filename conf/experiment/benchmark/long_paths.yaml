name: benchmark/long_paths
title: Reachability beyond k = 10
set: {problem: reach, algorithm: auto, problem.k: null}
grids:
  data:
    set: {problem.delta: 10, hardware.time_limit: 600}
    axes:
      dataset: [lh10, invs13, invs15, sfhh, calls, sms, kuopio, bitcoin_alpha, bitcoin_otc, chess,
                college_msg, dnc_emails, email_eu_core, madrid_metro, madrid_train, madrid_tram]
      problem.k: [15, 20, 30, null]
    laptop: {set: {hardware.time_limit: 10}}
    smoke: {axes: {dataset: [powerlaw, lh10], problem.k: [15, null]}, set: {hardware.time_limit: 1}}
  # The other grids are 96 queries with no limit on k, each asked in four ways.
  school_120:
    <<: &ways
      paired:
        - {problem.settle: reached, hardware.threads: 1, hardware.time_limit: 10}
        - {problem.settle: arrival, hardware.threads: 1, hardware.time_limit: 10}
        - {problem.settle: all, hardware.threads: 1, hardware.time_limit: 10}
        - {problem.settle: arrival, hardware.threads: 2, hardware.time_limit: 120}
      smoke: {skip: true}
    set: {dataset: primary_school, problem.delta: 120}
    axes: {problem.source: [1516, 1707, 1563, 1861, 1890, 1616, 1578, 1880]}
  school_600:
    <<: *ways
    set: {dataset: primary_school, problem.delta: 600}
    axes: {problem.source: [1744, 1468, 1578, 1765, 1558, 1714, 1475, 1833]}
  hospital_60:
    <<: *ways
    set: {dataset: hospital, problem.delta: 60}
    axes: {problem.source: [1238, 1221, 1469, 1193, 1373, 1115, 1105, 1658]}
  hospital_600:
    <<: *ways
    set: {dataset: hospital, problem.delta: 600}
    axes: {problem.source: [1383, 1205, 1295, 1114, 1377, 1152, 1149, 1144]}
  sfhh_60:
    <<: *ways
    set: {dataset: sfhh_contacts, problem.delta: 60}
    axes: {problem.source: [1645, 1786, 1555, 1821, 1439, 1489, 1657, 1666]}
  sfhh_600:
    <<: *ways
    set: {dataset: sfhh_contacts, problem.delta: 600}
    axes: {problem.source: [1580, 1425, 1676, 1493, 1452, 1443, 1431, 1635]}
  lh10_2:
    <<: *ways
    set: {dataset: lh10, problem.delta: 2}
    axes: {problem.source: [53, 25, 46, 29, 27, 61, 63, 49]}
    smoke: {axes: {problem.source: [53]}}
  lh10_10:
    <<: *ways
    set: {dataset: lh10, problem.delta: 10}
    axes: {problem.source: [53, 6, 46, 58, 55, 43, 68, 50]}
  invs13:
    <<: *ways
    set: {dataset: invs13, problem.delta: 10}
    axes: {problem.source: [87, 35, 8, 91, 74, 56, 23, 34]}
  invs15:
    <<: *ways
    set: {dataset: invs15, problem.delta: 10}
    axes: {problem.source: [52, 129, 140, 96, 179, 135, 72, 108]}
  messages:
    <<: *ways
    set: {dataset: college_msg, problem.delta: 86400,
          <<: &as_published {dataset.bin: null, dataset.rank: false, dataset.directed: true}}
    axes: {problem.source: [1231, 797, 1879, 1153, 1656, 281, 1815, 19]}
  bitcoin:
    <<: *ways
    set: {dataset: bitcoin_alpha, problem.delta: 604800, <<: *as_published}
    axes: {problem.source: [2472, 2336, 2825, 520, 14, 2802, 2696, 1818]}
