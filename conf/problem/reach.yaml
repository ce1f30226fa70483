defaults: [base, _self_]
name: reach
