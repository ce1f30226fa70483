# Times betweenness against a loop of reach with objective=hops, and Raphtory if it is installed.
name: betweenness_race
every: 1  # the loop takes one source in so many
k: null
delta: null
strict: null
