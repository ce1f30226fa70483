from command_fixtures import rrx, scratch  # noqa: F401
