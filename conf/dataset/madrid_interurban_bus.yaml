defaults: [base, family/madrid@_here_, family/ranked_minutes@_here_, _self_]
name: madrid_interurban_bus
title: MadridInterurbanBus
tried: false
