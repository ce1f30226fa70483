# Co-presence, as renumbered and put in 20 s steps by the restless paper's authors.
kind: named
paper: restless
url: https://raw.githubusercontent.com/suhastheju/restless-reachability/master/datasets/${.title}.tar.gz
file: sociopatterns/${.title}.tar.gz
licence: CC0 1.0
citation: Génois and Barrat, "Can co-location be used as a proxy for face-to-face contacts?", 2018
format: authors
unit: 20s
directed: false
