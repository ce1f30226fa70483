# The Stanford collection; `title` is its name for a file.
kind: named
url: https://snap.stanford.edu/data/${.title}
file: snap/${.title}
licence: none stated
citation: 'Leskovec and Krevl, "SNAP Datasets: Stanford large network dataset collection", 2014'
format: snap
