"""From a command line to cells, and back to what is printed. The only code that knows Hydra."""
