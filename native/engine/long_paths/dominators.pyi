from rrx.arrays import Mask
from rrx.native.common.watch import Watch
from rrx.native.engine.long_paths.network import Network

def usable_links(network: Network, watch: Watch) -> Mask: ...
