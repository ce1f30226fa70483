defaults: [base, family/sociopatterns@_here_, _self_]
name: thiers13
title: Thiers13
tried: false
