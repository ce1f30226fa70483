defaults: [base, family/snap@_here_, family/ranked_minutes@_here_, _self_]
name: bitcoin_otc
title: soc-sign-bitcoinotc.csv.gz
tried: true
