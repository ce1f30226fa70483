name: restless/fig20
title: Steps of the sieve and of Zschoche's algorithm
grids:
  formulas: {skip: true}  # the figure plots two bounds, and runs nothing
