# The restless paper's Core i5-4570 (Haswell). The motif paper's had 16 GiB.
defaults: [detected, _self_]
name: workstation
threads: 4
isa: clmul
memory_gib: 32
