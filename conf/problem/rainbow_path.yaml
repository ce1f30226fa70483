defaults: [base, _self_]
name: rainbow_path
