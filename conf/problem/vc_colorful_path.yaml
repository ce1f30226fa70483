defaults: [base, _self_]
name: vc_colorful_path
