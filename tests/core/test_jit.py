from hpso.core import jit
from hpso.core.rng import uniforms


def test_the_cache_follows_an_edit_to_any_kernel_of_the_problem(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    folders = []
    for source in ("@inline\ndef callee(): return 1", "@inline\ndef callee(): return 2"):
        (tmp_path / "callee.py").write_text(source)
        folders.append(jit._cache_folder.__wrapped__(tmp_path))
    assert folders[0] != folders[1]


def test_without_a_writable_folder_nothing_is_cached(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    assert jit._cache_folder.__wrapped__(tmp_path) is None


def test_the_random_stream_is_splitmix64():
    import numpy as np

    published = [6457827717110365317, 3203168211198807973, 9817491932198370423]  # from the state 1234567
    assert list(uniforms(np.array([1234567], np.uint64), 3)) == [(bits >> 11) / 2**53 for bits in published]
