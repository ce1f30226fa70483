defaults: [base, _self_]
name: reached_by
