defaults:
  - _self_
  - dataset: powerlaw
  - problem: reach
  - algorithm: auto
  - hardware: detected
  - scale: laptop
  - experiment: null

seed: 0
answer: null  # a .csv or .parquet file
chains: null  # the same, for the paths behind the rows of reach or reached_by
plot: null  # a .png, .pdf or .svg file
plot_size: null  # its width in inches, or [width, height]
plot_title: null  # '' leaves it out
plot_xlabel: null
plot_ylabel: null
plot_note: null  # the small print below it
methods: false  # print sentences for the methods of a paper
results_dir: results
data_dir: null  # $RRX_DATA_DIR, else the user's cache folder
repeats: null  # seeds seed, seed + 1, ...; null is 1, or what the experiment says
with_algorithm: null  # solvers to run beside the configured ones, as mine.py or [mine.py, dfs]
parts: 1  # cells into which one query of the sieve is split
force: false  # run also the cells that are stored
retry: false  # run also the cells that timed out at the same limit
refetch: false  # download the named data sets anew
dry_run: false  # only list the cells
