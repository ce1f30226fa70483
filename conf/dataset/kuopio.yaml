defaults: [base, family/cities@_here_, _self_]
name: kuopio
licence: CC BY 4.0
tried: true
