defaults: [base, _self_]
name: vc_path_motif
