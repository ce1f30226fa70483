name: inclusion_exclusion
max_steps: 1.0e+11  # refuse an input whose bound on the work is higher
