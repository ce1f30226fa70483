import sys

from rrx.cli import main

sys.exit(main())
