defaults: [base, _self_]
name: bounded_timed_feedback
kind: generator
n: 100
appearances: 3
degree: 6  # edges of each appearance
contacts: 20  # times drawn for each edge of the tree
tau: 100
delta: 10  # every vertex's max_wait
