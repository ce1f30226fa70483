name: desktop
layers: [laptop, desktop]
