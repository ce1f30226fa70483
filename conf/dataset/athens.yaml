defaults: [base, family/cities@_here_, _self_]
name: athens
tried: false
url: null  # not among the 25 cities that the publisher's paper lists for its record
