defaults: [base, _self_]
name: oracle
