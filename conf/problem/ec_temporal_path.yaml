defaults: [base, _self_]
name: ec_temporal_path
