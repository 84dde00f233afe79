import pytest

from stormtail.stats.sampler.compiled import cache_folder

choose = cache_folder.__wrapped__


def test_the_cache_goes_where_it_is_asked_to(tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("STORMTAIL_CACHE", str(tmp_path))
    assert choose().parent == tmp_path
    assert not caplog.text


@pytest.mark.parametrize("unwritable", ["a file", "a file/below"])
def test_an_unwritable_cache_is_named_and_all_jobs_share_another(tmp_path, monkeypatch, caplog, unwritable):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a file").touch()
    monkeypatch.setenv("STORMTAIL_CACHE", unwritable)
    folder = choose()
    assert choose() == folder
    assert f"STORMTAIL_CACHE ({unwritable}) cannot be written" in caplog.text
    assert str(folder.parent) in caplog.text
