name: theory/all
title: The deterministic algorithms, and walks
include: [theory/parameters, theory/walks]
