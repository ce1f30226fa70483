"""From a command line to stored rows: `command` makes cells, `execution` runs them into `store`."""
