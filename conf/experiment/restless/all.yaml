name: restless/all
title: Restless reachability problems in temporal graphs
include:
  - restless/fig9
  - restless/fig10
  - restless/fig11
  - restless/fig12
  - restless/fig13
  - restless/fig14
  - restless/fig15
  - restless/fig20
  - restless/table3
  - restless/table4
  - restless/table5
  - restless/table7
