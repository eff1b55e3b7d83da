"""Requests that trust the certificates installed on this computer, as its browser does.

By itself requests trusts only certifi's list. A school that inspects secure traffic signs it with a certificate of its
own, which is on its computers and not on that list.
"""

import os
import ssl
from pathlib import Path
from typing import Any

import requests
from requests.adapters import HTTPAdapter
from requests.utils import DEFAULT_CA_BUNDLE_PATH

_BUNDLE_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")  # requests trusts the first that is set, and nothing else


def trusting_session() -> requests.Session:
    """Not by `truststore.inject_into_ssl`, which would change every connection of a program that imports gerry."""
    session = requests.Session()
    session.mount("https://", _SystemTrust())
    return session


def certificate_advice() -> str:
    """What to do when no secure connection can be made. It has no full stop."""
    for variable in _BUNDLE_VARIABLES:
        if os.environ.get(variable):
            return f"Only {variable} is trusted while it is set, so check that it names the right PEM file"
    return (
        "If this network inspects secure traffic, as some schools do, install its certificate on this computer, "
        "or name its PEM file in REQUESTS_CA_BUNDLE"
    )


class _SystemTrust(HTTPAdapter):
    def build_connection_pool_key_attributes(self, request: Any, verify: Any, cert: Any = None) -> Any:
        """The method that requests offers for giving a connection another SSLContext."""
        import truststore  # it loads the system's own libraries, which plain HTTP has no need of

        host, pool = super().build_connection_pool_key_attributes(request, verify, cert)
        if verify is not True:  # it is the path in one of _BUNDLE_VARIABLES
            if not Path(verify).exists():  # requests would raise a bare OSError
                raise requests.exceptions.SSLError(f"There is no file {verify}.")
            return host, pool
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.load_verify_locations(DEFAULT_CA_BUNDLE_PATH)  # certifi's too, as a container may have none
        return host, {**pool, "ssl_context": context}
