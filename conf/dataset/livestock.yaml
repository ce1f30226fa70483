# Fictitious movements of cattle between holdings.
defaults: [base, family/epicontacttrace@_here_, _self_]
name: livestock
file: livestock/transfers.csv.gz
tried: true
