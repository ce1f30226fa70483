# The restless paper's two Xeon 2680 v3 (Haswell). The motif paper's had 128 GiB.
defaults: [detected, _self_]
name: computenode
threads: 24
isa: clmul
memory_gib: 256
