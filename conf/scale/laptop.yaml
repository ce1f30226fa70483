name: laptop
layers: [laptop]
