import pytest

from tests.mirror import Mirror


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """States are downloaded from it, into a folder of this test's own."""
    with Mirror(tmp_path) as started:
        for name, value in started.settings.items():
            monkeypatch.setenv(name, value)
        yield started


@pytest.fixture
def hosted(tmp_path, monkeypatch):
    """The host's folder of maps."""
    folder = tmp_path / "maps"
    folder.mkdir()
    monkeypatch.setenv("GERRY_MAPS", str(folder))
    return folder
