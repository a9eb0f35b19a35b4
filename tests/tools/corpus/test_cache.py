import numpy as np
import pytest

from seamvox.errors import SeamvoxError
from seamvox_tools.corpus.cache import Cache, digest


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-3], lambda data: data[:-1] + b"\x55"])
def test_an_entry_is_reused_until_it_is_damaged(tmp_path, damage):
    cache, key = Cache(tmp_path, "kind"), digest("take")
    cache.fetch(key, lambda: {"x": np.eye(2)})
    assert cache.fetch(key, lambda: {"x": np.ones(1)})["x"].tolist() == [[1, 0], [0, 1]]
    (entry,) = (path for path in tmp_path.rglob("*") if path.is_file())
    entry.write_bytes(damage(entry.read_bytes()))
    assert cache.fetch(key, lambda: {"x": np.ones(1)})["x"].tolist() == [1]


def test_digests_tell_apart_what_prints_alike():
    long, changed = np.zeros(5000), np.zeros(5000)
    changed[2500] = 1
    assert len({digest(long), digest(changed), digest("a", "b"), digest("ab"), digest(1), digest("1")}) == 6


def test_an_unwritable_cache_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(SeamvoxError, match=r"cannot write to the cache .*file"):
        Cache(tmp_path / "file", "kind").fetch(digest(), dict)
