defaults: [base, family/cities@_here_, _self_]
name: toulouse
tried: false
