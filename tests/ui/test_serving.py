from unittest import mock

from streamlit import net_util
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue
from streamlit.testing.v1.util import patch_config_options
from streamlit.web import bootstrap
from streamlit.web.server import server_util

from gerry.cli import main
from gerry.ui import serving


def test_hosting_prints_the_class_address_and_asks_no_outside_service(monkeypatch, capsys):
    """Streamlit's own start-up message and origin check run, with its lookups replaced by mocks."""
    lookup = mock.Mock(return_value="203.0.113.9")
    monkeypatch.setattr(net_util, "get_external_ip", lookup)
    monkeypatch.setattr(net_util, "get_internal_ip", lambda: "192.168.1.20")
    monkeypatch.setattr(serving, "exchange", mock.Mock())

    def start(arguments, **_):
        assert "--server.address=0.0.0.0" in arguments
        with patch_config_options({"server.address": "0.0.0.0", "server.headless": True}):
            bootstrap._print_url(False)
            assert not server_util.is_url_from_allowed_origins("http://elsewhere.test")

    monkeypatch.setattr(serving.cli, "main", start)
    main(["app", "--host", "0.0.0.0", "--server.headless=true"])
    assert "Network URL: http://192.168.1.20:" in capsys.readouterr().out
    lookup.assert_not_called()


def test_a_new_drawing_spares_the_replies_to_an_upload_and_a_download():
    serving.keep_replies()
    replies = [
        ForwardMsg(file_urls_response={"response_id": "up"}),
        ForwardMsg(backend_operation_response={"request_id": "down"}),
    ]
    queue = ForwardMsgQueue()
    for message in (ForwardMsg(delta={"new_element": {"text": {"body": "outdated"}}}), *replies):
        queue.enqueue(message)
    queue.clear(retain_lifecycle_msgs=True)
    assert queue.flush() == replies
