# Times reach_sizes, with these of its keys, against a loop over the sources.
name: sizes_race
rival: rrx  # a loop over rrx.solve; or reticula, which needs walks, a start and a min_wait of one tick
every: 1  # the loop takes one source in so many
k: null
delta: null
min_wait: null
start: null
end: null
direction: forward
walks: false
