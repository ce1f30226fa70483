defaults: [base, _self_]
name: risk
transmission: null  # the probability that an arc transmits: a number, or the name of an attribute
draws: 10000  # how many outbreaks to simulate
