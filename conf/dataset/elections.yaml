defaults: [base, family/konect@_here_, family/ranked_minutes@_here_, _self_]
name: elections
title: elec
tried: true
