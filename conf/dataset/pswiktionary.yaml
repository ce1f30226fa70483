defaults: [base, family/konect@_here_, family/days@_here_, _self_]
name: pswiktionary
title: edit-pswiktionary
tried: false
