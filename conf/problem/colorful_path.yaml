defaults: [base, _self_]
name: colorful_path
