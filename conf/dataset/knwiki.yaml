defaults: [base, family/konect@_here_, family/days@_here_, _self_]
name: knwiki
title: edit-knwiki
tried: false
