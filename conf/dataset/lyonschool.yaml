defaults: [base, family/sociopatterns@_here_, _self_]
name: lyonschool
title: LyonSchool
tried: false
