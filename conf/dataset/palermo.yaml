defaults: [base, family/cities@_here_, _self_]
name: palermo
tried: true
rebuilt: true  # tried on a file made anew from the published GTFS extract
