name: random_walk
walks: 100000
draw: arc  # time: draw the next timestamp, and end if it has no arc, as published
