defaults: [base, family/snap@_here_, family/ranked_minutes@_here_, _self_]
name: bitcoin_alpha
title: soc-sign-bitcoinalpha.csv.gz
tried: true
