"""What holds for every test: the shared fixtures, the `slow` mark, and `--no-skips`."""

import pytest
from hypothesis import HealthCheck, settings

from tests.support.data import needs_data

pytest_plugins = ["tests.support.browser", "tests.support.fixtures", "tests.support.no_skips"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # Before `-m` selects by the marks.
def pytest_collection_modifyitems(items):
    """A test that needs the browser or the reference data is slow without saying so."""
    for item in items:
        if "browser" in item.fixturenames or needs_data.mark in item.iter_markers("skipif"):
            item.add_marker(pytest.mark.slow)
