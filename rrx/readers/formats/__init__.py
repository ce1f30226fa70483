"""One module for each kind of input that is not a plain text table."""
