"""The real dashboard on a free loopback port, for the browser tests and the load benchmark."""

import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

from gerry.paths import DASHBOARD
from tests.mirror import offline


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def dashboard(command=None, cwd=DASHBOARD, **environment):
    """Yields the server's address and its process. The default command is the README's.

    Its data folder is empty and its downloads fail on loopback, unless it is given a mirror's settings.
    """
    with offline() as settings, _server(command, cwd, settings | environment) as started:
        yield started


@contextmanager
def _server(command, cwd, environment):
    port = free_port()
    command = command or [sys.executable, "-m", "streamlit", "run", "app.py"]
    options = [f"--server.port={port}", "--server.headless=true"]
    process = subprocess.Popen([*command, *options], cwd=cwd, env=os.environ | environment, stdout=subprocess.DEVNULL)
    url = f"http://127.0.0.1:{port}"
    try:
        for _ in range(600):
            assert process.poll() is None, "the server ended at its start"
            try:
                urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}/_stcore/health").close()
                break
            except OSError:
                time.sleep(0.1)
        yield url, process
    finally:
        process.terminate()
        process.wait()
