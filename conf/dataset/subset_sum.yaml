defaults: [base, _self_]
name: subset_sum
kind: generator
items: 6
largest: 30
values: null  # or a list, in place of `items` random ones from 1..largest
total: null  # null draws it from 0 to the sum of the values
