defaults: [base, _self_]
name: temporal_path
