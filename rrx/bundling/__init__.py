"""`rrx bundle`, which packs a store so that others can run it again, and `rrx rerun`."""

FORMAT_VERSION = 1  # of the manifest
MANIFEST = "bundle.json"
