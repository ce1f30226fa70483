"""From a command line to stored rows.

overrides -> composing -> planning (grids, cells) -> sweep -> local, slurm or launchers ->
supervisor -> worker -> store. Only overrides, composing and launchers know Hydra.
"""
