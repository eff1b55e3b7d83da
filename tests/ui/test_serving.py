import logging
from unittest import mock

import pytest
from streamlit import net_util
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.media_file_storage import MediaFileStorageError
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.util import patch_config_options
from streamlit.web import bootstrap
from streamlit.web.server import server_util

from gerry.cli import main
from gerry.paths import DASHBOARD
from gerry.ui import serving
from gerry.ui.session import patches


def test_hosting_prints_the_class_address_and_asks_no_outside_service(monkeypatch, capsys):
    """Streamlit's own start-up message and origin check run, with its lookups replaced by mocks."""
    lookup = mock.Mock(return_value="203.0.113.9")
    monkeypatch.setattr(net_util, "get_external_ip", lookup)
    monkeypatch.setattr(net_util, "get_internal_ip", lambda: "192.168.1.20")
    monkeypatch.setattr(serving, "shared_jobs", mock.Mock())

    def start(arguments, **_):
        assert "--server.address=0.0.0.0" in arguments
        with patch_config_options({"server.address": "0.0.0.0", "server.headless": True}):
            bootstrap._print_url(False)
            assert not server_util.is_url_from_allowed_origins("http://elsewhere.test")

    monkeypatch.setattr(serving.cli, "main", start)
    main(["app", "--host", "0.0.0.0", "--server.headless=true"])
    assert "Network URL: http://192.168.1.20:" in capsys.readouterr().out
    lookup.assert_not_called()


def test_a_rerun_spares_the_replies_to_an_upload_and_a_download():
    patches.keep_replies()
    replies = [
        ForwardMsg(file_urls_response={"response_id": "up"}),
        ForwardMsg(backend_operation_response={"request_id": "down"}),
    ]
    queue = ForwardMsgQueue()
    for message in (ForwardMsg(delta={"new_element": {"text": {"body": "outdated"}}}), *replies):
        queue.enqueue(message)
    queue.clear(retain_lifecycle_msgs=True)
    assert queue.flush() == replies


def test_a_download_outlasts_many_reruns_and_is_swept_up_later(monkeypatch):
    patches.keep_downloads()
    clock = mock.Mock()
    monkeypatch.setattr(patches, "time", clock)
    storage = MemoryMediaFileStorage("/media")
    files = MediaFileManager(storage)
    on_demand = files.add_deferred(lambda: "1,0", "text/csv", "button")
    url = files.execute_deferred(on_demand)
    name = url.split("/")[-1]
    for second in range(10):
        clock.monotonic.return_value = second
        files.remove_orphaned_files()
    assert storage.get_file(name).content == b"1,0"
    clock.monotonic.return_value = 60
    files.remove_orphaned_files()
    with pytest.raises(MediaFileStorageError):
        storage.get_file(name)


def test_a_missing_internal_skips_its_patch_with_one_line_and_the_page_still_runs(monkeypatch, caplog):
    """To gerry, Streamlit's modules look empty."""
    monkeypatch.setattr(patches, "import_module", lambda _: object())
    monkeypatch.setattr("gerry.ui.session.proofs.warm_up", lambda: None)
    patches._log_once.cache_clear()
    with caplog.at_level(logging.WARNING, "gerry"):
        page = AppTest.from_file(DASHBOARD / "app.py", default_timeout=120).run().run()
        assert (patches.session_id(), patches.is_connected("someone")) == (None, True)
    assert not page.exception and page.title[0].value.startswith("How far")
    skipped = [record.message.split()[0] for record in caplog.records if record.name == "gerry"]
    applied_by_page = ["keep_local", "keep_replies", "keep_downloads", "hang_up_when_behind"]
    assert skipped == [*applied_by_page, "session_id", "is_connected"]


def test_every_patch_fits_this_version_of_streamlit(caplog):
    patches._log_once.cache_clear()
    patches.apply()
    assert not caplog.records
