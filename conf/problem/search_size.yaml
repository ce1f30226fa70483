# Estimates the steps that dfs would take, without pruning, for the problem `of`.
name: search_size
of: reach  # or colorful_path
k: auto
delta: null
