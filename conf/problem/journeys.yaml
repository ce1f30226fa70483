defaults: [base, _self_]
name: journeys
