name: motifs/all
title: Finding path motifs in large temporal graphs using algebraic fingerprints
include:
  - motifs/fig9
  - motifs/fig10
  - motifs/fig11
  - motifs/fig12
  - motifs/fig13
  - motifs/fig14
  - motifs/fig15
  - motifs/fig16
  - motifs/table3
  - motifs/table4
  - motifs/table5
  - motifs/table6
  - motifs/table7
