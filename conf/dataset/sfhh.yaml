defaults: [base, family/sociopatterns@_here_, _self_]
name: sfhh
title: SFHH
tried: true
