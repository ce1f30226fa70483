# Times count_cycles against IBM's parallel-cycle-enumeration.
name: cycles_race
binary: null  # the path of that program; without it only rrx is timed
span: null
