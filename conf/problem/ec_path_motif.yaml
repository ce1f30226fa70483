defaults: [base, _self_]
name: ec_path_motif
