from rrx.cli import run

run()
