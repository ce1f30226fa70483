defaults: [base, _self_]
name: sd_colorful_path
