defaults: [base, family/face_to_face@_here_, _self_]
name: primary_school
url: https://sociopatterns.org/assets/data/primaryschool.csv.gz
file: sociopatterns/primaryschool.csv.gz
citation: 'Stehlé et al., "High-resolution measurements of face-to-face contact patterns in a primary school", 2011'
