defaults: [base, _self_]
name: sat
kind: generator
variables: 4
clauses: 18
literals: 3  # in each clause
formula: null  # or the clauses, such as [[1, -2], [2]], in place of random ones
