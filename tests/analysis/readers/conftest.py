import warnings

import pytest

from analysis.readers import TracksWarning, read_tracks


@pytest.fixture(autouse=True)
def no_false_alarms():
    with warnings.catch_warnings():
        warnings.simplefilter("error", TracksWarning)
        yield


@pytest.fixture
def write(tmp_path):
    """Write some files, given by name, and return their folder."""

    def write(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path

    return write


@pytest.fixture
def from_text(write):
    return lambda text, **options: read_tracks(write({"t.csv": text}) / "t.csv", **options)
