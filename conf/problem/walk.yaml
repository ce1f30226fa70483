defaults: [base, _self_]
name: walk
