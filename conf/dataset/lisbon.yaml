defaults: [base, family/cities@_here_, _self_]
name: lisbon
tried: false
