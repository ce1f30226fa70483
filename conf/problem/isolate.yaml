defaults: [base, _self_]
name: isolate
budget: null  # how many vertices to isolate
candidates: null  # the vertices, or the colours, that may be chosen; null is all
direction: forward  # backward shields the vertices of `source` from being reached
