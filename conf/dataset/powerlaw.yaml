defaults: [base, _self_]
name: powerlaw
kind: generator
n: 1000
degree: 100
tau: 100
alpha: -1.0
w: 100
directed: false
