# The keys that problems share; docs/problems.md says which applies where.
k: auto  # 10 for reach and path, or what the motif or the times imply; null is no limit
exactly_k: false  # paths of exactly k vertices, not at most k
exact: false  # its older name
delta: null
min_wait: null
latent: null  # with `infectious`, another way to give min_wait and delta
infectious: null
start: null  # when the source is reached, or {source: time, ...}
after: null  # the earliest first departure
end: null  # the latest arrival
strict: null  # false for reach, path, oracle and walk, else true
source: null
target: null
separators: null
motif: null
wildcards: 0
times: null
objective: arrival
settle: all  # what must be proved: all, only the arrival, or only who is reached
