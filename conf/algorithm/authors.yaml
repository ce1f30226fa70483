name: authors
binary: null        # path of the authors' reachability program
motif_binary: null  # path of their motif program
preprocess: both    # none | colors | static: the steps that the motif program takes
