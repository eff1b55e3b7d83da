import os
from contextlib import ExitStack

from hypothesis import HealthCheck, settings

from tests.mirror import offline

settings.register_profile(
    "gerry", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("gerry")


def pytest_configure(config):
    """No test, nor any process that one starts, can download from another host or see the user's data folder."""
    config.add_cleanup((stack := ExitStack()).close)
    os.environ.update(stack.enter_context(offline()))
