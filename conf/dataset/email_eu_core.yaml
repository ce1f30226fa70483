defaults: [base, family/snap@_here_, family/ranked_minutes@_here_, _self_]
name: email_eu_core
title: email-Eu-core-temporal.txt.gz
tried: true
