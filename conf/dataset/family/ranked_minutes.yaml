# The motif paper's preprocessing.
paper: motifs
directed: false
bin: 60
rank: true
