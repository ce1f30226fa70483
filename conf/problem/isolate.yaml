defaults: [base, _self_]
name: isolate
budget: null  # how many vertices to isolate
direction: forward  # backward shields the vertices of `source` from being reached
