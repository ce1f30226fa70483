defaults: [base, _self_]
name: bounded_width
kind: generator
n: 100
width: 8
arcs: 10000
tau: 1000
travel: 1  # travel times are drawn from 1..travel; 0 gives none
delta: 10  # every vertex's max_wait; paths die out if it is much less than a phase
