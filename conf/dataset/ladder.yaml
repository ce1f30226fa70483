defaults: [base, _self_]
name: ladder
kind: generator
rungs: 8
