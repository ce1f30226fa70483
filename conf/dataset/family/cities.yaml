# A day of public transport, by the minute of departure.
kind: named
paper: restless
url: https://zenodo.org/records/1186215/files/${.name}.zip?download=1
unpack: network_temporal_day.csv
file: transport/${.name}/network_temporal_day.csv
licence: the city's own; see license.txt in the archive
citation: Kujala et al., "A collection of public transport network data sets for 25 cities", 2018
format: cities
directed: true
travel_times: false
bin: 60
