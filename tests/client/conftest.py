from tests.live import hard_file, service  # noqa: F401
