# The motif paper's own edge lists of a week of transport, by the time of day.
kind: named
url: https://raw.githubusercontent.com/suhastheju/temporal-patterns/master/datasets/${.title}.rar
unpack: temporalNetwork_Mon-Sun_00;00;00-00;00;00.csv
file: madrid/${.title}.csv.gz
licence: Consorcio Regional de Transportes de Madrid; attribution and share-alike
citation: Thejaswi and Gionis, "Pattern detection in large temporal graphs using algebraic fingerprints", 2020
format: table
duration: dur
travel_times: false
start: 0  # rows at time -1 tie a station to its platforms
