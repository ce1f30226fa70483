name: restless/table7
title: Statistics of the data sets
set: {problem: statistics, problem.solver_seconds: 600}
desktop: {set: {problem.solver_seconds: 5}}
laptop: {set: {problem.solver_seconds: 2}}
smoke: {set: {problem.solver_seconds: 0}}
grids:
  statistics:
    axes:
      dataset: [
        calls, sms, lh10, invs13, invs15, sfhh, lyonschool, thiers13, sqwikibooks, pswiktionary,
        sawikisource, knwiki, epinions, kuopio, rennes, grenoble, venice, belfast, canberra, turku,
        luxembourg, nantes, toulouse, palermo, bordeaux, antofagasta, detroit, winnipeg, brisbane,
        adelaide, dublin, lisbon, prague, helsinki, athens, berlin, rome, melbourne, sydney, paris]
