defaults: [base, family/face_to_face@_here_, _self_]
name: sfhh_contacts
url: https://sociopatterns.org/assets/data/SFHH_tij.dat.gz
file: sociopatterns/tij_SFHH.dat.gz
licence: CC0 1.0
citation: Génois and Barrat, "Can co-location be used as a proxy for face-to-face contacts?", 2018
