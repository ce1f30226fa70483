name: statistics
solver_seconds: 10  # for the feedback vertex number, which is given as bounds if time runs out
