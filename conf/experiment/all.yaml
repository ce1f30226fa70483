name: all
title: Every experiment
include: [restless/all, motifs/all, theory/all, outbreak/all]
