name: outbreak/all
title: Outbreaks on contact data, beyond the papers
include: [outbreak/overcount, outbreak/isolation, outbreak/betweenness]
