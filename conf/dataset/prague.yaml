defaults: [base, family/cities@_here_, _self_]
name: prague
tried: false
