defaults: [base, _self_]
name: reach_sizes
direction: forward  # backward counts who can reach each vertex
walks: false  # true lets vertices repeat, as the problem walk does
