# Times a command of many tiny cells, and the same command once they are stored.
name: resuming
cells: 10000
report: false  # true makes it an experiment, which also draws its report
