defaults: [base, family/cities@_here_, _self_]
name: belfast
tried: true
rebuilt: true  # tried on a file made anew from the published GTFS extract
