# SocioPatterns' face-to-face contacts as published: seconds, in steps of 20.
kind: named
paper: none
licence: CC BY-NC-SA 3.0
format: sociopatterns
directed: false
tried: true
