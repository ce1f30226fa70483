defaults: [base, family/madrid@_here_, family/ranked_minutes@_here_, _self_]
name: helsinki_bus
title: Helsinki
file: helsinki/Helsinki.csv.gz
licence: none stated
tried: false
