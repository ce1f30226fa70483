# Calls and text messages among students, in 10-minute bins.
kind: named
paper: restless
file: copenhagen/${.name}.csv
licence: MIT
citation: Sapiezynski et al., "Interaction data from the Copenhagen Networks Study", 2019
format: copenhagen
directed: true
bin: 600
