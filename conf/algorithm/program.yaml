name: program
command: null  # such as "./mine {graph} {source} {delta} {k}"
label: null    # its name in rows and reports
exact: true    # false for a heuristic
