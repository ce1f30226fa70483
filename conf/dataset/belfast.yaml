defaults: [base, family/cities@_here_, _self_]
name: belfast
tried: false
