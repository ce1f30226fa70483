name: dfs
prune: true  # false: test colours and the best cost only on whole paths, as published
