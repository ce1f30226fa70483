defaults: [base, family/konect@_here_, family/days@_here_, _self_]
name: sawikisource
title: edit-sawikisource
tried: false
