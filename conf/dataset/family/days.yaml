# The restless paper's preprocessing of the Koblenz sets.
paper: restless
directed: null  # as the file says
bin: 86400
