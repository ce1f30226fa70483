defaults: [base, _self_]
name: cycles
span: null  # the most time from first departure to last arrival
limit: 100000  # the most to list; null lists all
routes: false  # true lists each sequence of vertices once, with its number of cycles
