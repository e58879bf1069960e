import pytest


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    """Files get short relative names, so that tests can state whole messages."""
    monkeypatch.chdir(tmp_path)
