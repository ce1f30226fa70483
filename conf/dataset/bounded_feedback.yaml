defaults: [base, _self_]
name: bounded_feedback
kind: generator
n: 100
feedback_edges: 8
contacts: 20  # times drawn for each edge
tau: 100
delta: 10  # every vertex's max_wait
