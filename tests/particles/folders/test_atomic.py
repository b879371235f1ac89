import os

import pytest

from particles.folders import atomic, write_files


@pytest.fixture
def refuse(monkeypatch):
    """Refuse so many renames, as Windows does while another program has the file open."""
    replace = os.replace

    def arrange(times):
        refusals = iter(range(times))

        def busy(source, target):
            if next(refusals, None) is not None:
                raise PermissionError(13, "Access is denied")
            replace(source, target)

        monkeypatch.setattr(os, "replace", busy)
        monkeypatch.setattr(atomic.time, "sleep", lambda _seconds: None)

    return arrange


def test_a_refused_rename_is_tried_again(tmp_path, refuse):
    refuse(5)
    write_files(tmp_path, {"a": b"new"})
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("a", b"new")]


def test_one_refused_for_good_is_named_and_the_old_file_stays(tmp_path, refuse):
    write_files(tmp_path, {"results.csv": b"old"})
    refuse(1000)
    with pytest.raises(PermissionError, match=r"results\.csv cannot be replaced.*Close any"):
        write_files(tmp_path, {"results.csv": b"new"})
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
