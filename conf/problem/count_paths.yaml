defaults: [base, _self_]
name: count_paths
span: null  # the most time from first departure to last arrival
