defaults: [base, family/face_to_face@_here_, _self_]
name: hospital
url: https://sociopatterns.org/assets/data/hospital_lyon_contacts.dat.gz
file: sociopatterns/detailed_list_of_contacts_Hospital.dat.gz
citation: 'Vanhems et al., "Estimating potential infection transmission routes in hospital wards using wearable proximity sensors", 2013'
