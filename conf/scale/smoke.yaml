name: smoke
layers: [laptop, smoke]
