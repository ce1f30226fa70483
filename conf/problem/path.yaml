defaults: [base, _self_]
name: path
