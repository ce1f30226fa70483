defaults: [base, family/madrid@_here_, family/ranked_minutes@_here_, _self_]
name: madrid_metro
# The paper's edge list is not public, so this is the operator's current timetable.
title: google_transit_M4
url: https://crtm.maps.arcgis.com/sharing/rest/content/items/5c7f2951962540d69ffe8f640d94c246/data
unpack: null
file: madrid/${.title}.zip
citation: Consorcio Regional de Transportes de Madrid, GTFS feed of the metro
format: gtfs
duration: null
day: null
stops: name  # a vertex is a station; the feed's parent_station misses 25 interchange platforms
arcs: null
start: null
tried: true
