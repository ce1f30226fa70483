defaults: [base, family/sociopatterns@_here_, _self_]
name: lh10
title: LH10
tried: true
