defaults: [base, family/sociopatterns@_here_, _self_]
name: invs13
title: InVS13
tried: true
