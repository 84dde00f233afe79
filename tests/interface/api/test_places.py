"""Names in a table of places come out as they were typed."""

import pytest

from stormtail.interface.api.places import read_places


@pytest.fixture
def saved(tmp_path):
    def save(name, encoding):
        (tmp_path / "places.csv").write_text(f"name,lon,lat\n{name},33.1,69.0\n", encoding=encoding)
        return tmp_path / "places.csv"

    return save


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Мурманск", "cp1251"), ("Ростов-на-Дону", "cp1251"), ("Київ", "cp1251"), ("Þórshöfn", "cp1252")],
)
def test_a_guessed_code_page_is_announced(saved, caplog, name, encoding):
    assert read_places(saved(name, encoding))["name"].item() == name
    assert f"read as {encoding}" in caplog.text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_unicode_needs_no_word(saved, caplog, encoding):
    assert read_places(saved("Мурманск", encoding))["name"].item() == "Мурманск" and not caplog.text


@pytest.mark.parametrize(("name", "encoding"), [("東京都", "cp932"), ("Мурманск", "koi8-r")])
def test_other_scripts_are_warned_of_and_can_be_named(saved, caplog, name, encoding):
    read_places(saved(name, encoding))
    assert "If names look wrong, save the file as UTF-8" in caplog.text
    assert read_places(saved(name, encoding), encoding)["name"].item() == name
