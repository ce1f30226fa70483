defaults: [base, family/cities@_here_, _self_]
name: rome
tried: false
