"""Programs outside rrx: how one is run, and the algorithm that runs a command of the user's."""
