defaults: [detected, _self_]
name: single
threads: 1
