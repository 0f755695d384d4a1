import pytest


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes as an AGS file, and gives its path."""

    def save(content):
        path = tmp_path / "ground.ags"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save
