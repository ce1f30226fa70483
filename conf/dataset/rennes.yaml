defaults: [base, family/cities@_here_, _self_]
name: rennes
tried: true
rebuilt: true  # tried on a file made anew from the published GTFS extract
