"""Requests that trust the certificates installed on this computer, as its browser does.

By itself requests trusts only certifi's list. A school that inspects secure traffic signs it with a certificate of its
own, which is on its computers and not on that list.
"""

import ssl
from typing import Any

import requests
from requests.adapters import HTTPAdapter
from requests.utils import DEFAULT_CA_BUNDLE_PATH


def trusting_session() -> requests.Session:
    """Not by `truststore.inject_into_ssl`, which would change every connection of a program that imports gerry."""
    session = requests.Session()
    session.mount("https://", _SystemTrust())
    return session


class _SystemTrust(HTTPAdapter):
    def build_connection_pool_key_attributes(self, request: Any, verify: Any, cert: Any = None) -> Any:
        """The method that requests offers for giving a connection another SSLContext."""
        import truststore  # it loads the system's own libraries, which plain HTTP has no need of

        host, pool = super().build_connection_pool_key_attributes(request, verify, cert)
        if verify is not True:  # it is the file that REQUESTS_CA_BUNDLE names, which alone is to be trusted
            return host, pool
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.load_verify_locations(DEFAULT_CA_BUNDLE_PATH)  # certifi's too, as a container may have none
        return host, {**pool, "ssl_context": context}
