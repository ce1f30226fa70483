defaults: [base, family/konect@_here_, family/ranked_minutes@_here_, _self_]
name: dnc_emails
title: dnc-temporalGraph
file: konect/dnc-temporalGraph.tar.bz2
licence: CC BY-SA 2.0 DE
bin: null  # the published t counts seconds here
tried: true
