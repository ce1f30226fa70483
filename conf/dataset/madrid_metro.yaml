defaults: [base, family/madrid@_here_, _self_]
name: madrid_metro
paper: motifs
# The paper's edge list is not public, so this is the operator's current timetable.
title: google_transit_M4
url: https://crtm.maps.arcgis.com/sharing/rest/content/items/5c7f2951962540d69ffe8f640d94c246/data
unpack: null
file: madrid/${.title}.zip
citation: Consorcio Regional de Transportes de Madrid, GTFS feed of the metro
format: gtfs
duration: null
day: null
days: null
stops: name  # a vertex is a station; the feed's parent_station misses 25 interchange platforms
arcs: rides
start: null
# Rides follow the motif paper's recipe. Legs are for travellers, and keep the feed's own times.
for_legs: {directed: true, travel_times: true, bin: null, rank: false}
directed: ${oc.select:.for_${.arcs}.directed,false}
travel_times: ${oc.select:.for_${.arcs}.travel_times,false}
bin: ${oc.select:.for_${.arcs}.bin,60}
rank: ${oc.select:.for_${.arcs}.rank,true}
tried: true
