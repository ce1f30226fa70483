defaults: [base, _self_]
name: regular
kind: generator
n: 1000
degree: 100
tau: 100
directed: false
