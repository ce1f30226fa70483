name: authors
binary: null         # path of the authors' reachability program
motif_binary: null   # path of their motif program
genf1_binary: null   # path of that program as built with its older memory layout
genf: 2              # 1 runs genf1_binary in place of motif_binary
preprocess: both     # none | colors | static: the steps that the motif program takes
command: first-vloc  # first: extract by self-reduction; oracle: only decide
