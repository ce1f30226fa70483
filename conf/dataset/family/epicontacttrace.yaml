# The R package's own files are not tables; docs/datasets.md says how to write one.
kind: named
paper: none
url: null
licence: EUPL
citation: 'Nöremark and Widgren, "EpiContactTrace: an R-package for contact tracing during livestock disease outbreaks and for risk-based surveillance", 2014'
directed: true
