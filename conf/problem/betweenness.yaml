defaults: [base, _self_]
name: betweenness
walks: false  # true lets vertices repeat, as the problem walk does
