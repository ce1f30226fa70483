name: random_walk
walks: 100000
