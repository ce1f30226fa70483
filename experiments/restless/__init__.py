"""Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs", section 5."""
