"""The file, the environment and the flags."""

import pytest

from forecasting.errors import InputError
from forecasting.settings.loading import load_settings


@pytest.fixture
def config(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "etc" / "chain.toml"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return path

    return write


def test_a_flag_beats_a_variable_which_beats_the_file(config, monkeypatch):
    path = config('horizon = 10\nholdout = 11\n[run]\nworkers = 1\n[calendar]\ncountry = "DE"')
    monkeypatch.setenv("SHELFCAST_HORIZON", "20")
    monkeypatch.setenv("SHELFCAST_WORKERS", "2")
    monkeypatch.setenv("SHELFCAST_CALENDAR__SUBDIVISION", "BW")
    monkeypatch.setenv("SHELFCAST_NOTIFY__ON", '["success"]')
    settings = load_settings(path, {"horizon": 30, "run.workers": None})
    assert (settings.horizon, settings.run.workers, settings.holdout) == (30, 2, 11)
    assert (settings.calendar.country, settings.calendar.subdivision, settings.notify.on) == ("DE", "BW", ("success",))


def test_paths_are_relative_to_whatever_gave_them(config, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = config('[source]\nurl = "sqlite:///a.db"\narticles.file = "groups.csv"')
    settings = load_settings(path, {})
    assert (settings.source.url, settings.out) == (f"sqlite:///{tmp_path}/etc/a.db", tmp_path / "etc/results")
    monkeypatch.setenv("SHELFCAST_OUT", "here")
    settings = load_settings(path, {"source.url": "b.csv"})
    assert (settings.source.url, settings.out) == (f"{tmp_path}/b.csv", tmp_path / "here")
    assert settings.source.articles.file == tmp_path / "etc/groups.csv"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("horizn = 3", "no setting horizn. Did you mean horizon?"),
        ("Horizon = 3", "Did you mean horizon?"),
        ("[SOURCE]\nurl = 'a'", "Did you mean source?"),
        ("[source.columns]\nquantiy = 'n'", "source.columns.quantiy. Did you mean quantity?"),
        ("country = 'DE'", "Did you mean calendar.country?"),
        ("[source]\nhorizon = 3", "above the first [table]"),
        ("[calendar.stores.A]\ncontry = 'DE'", "Did you mean country?"),
        ("[[drivers]]\ntabel = 'x'", "drivers[1].tabel. Did you mean table?"),
        ("[drivers]\ntable = 'x'", "[[drivers]]"),
        ("[[overrides]]\ncover.service_lvl = 0.9", "Did you mean service_level?"),
        ("[[overrides]]\nstore = ['A']", "Did you mean stores?"),
        ("[[overrides]]\nhorizon = 3", "cannot differ"),
        ("horizon = 0", "horizon: it should be greater than or equal to 1"),
        ("horizon = true", "horizon"),
        ("source = 'a.csv'", "such as [source]"),
        ("[source]\ntimezone = 'Berlin'", "'Europe/Berlin'"),
        ("[source]\ntable = 't'\nquery = 'q'", "keep one"),
        ("[[calendar.closed]]\nstart = 2025-02-02\nend = 2025-02-01", "before its start"),
        ("[[calendar.closed]]\nstart = 20250202", "start"),
        ("[[overrides]]\nstores = [007]", "such as 007, in quotes"),
        ("out = “results”", "straight quotes"),
        ("horizon 3", "line 1"),
        ('out = "C:\\Users\\me"', "single quotes"),
    ],
)
def test_a_mistake_is_named_with_its_way_out(config, text, words):
    with pytest.raises(InputError) as error:
        load_settings(config(text), {})
    assert words in str(error.value)
    assert "chain.toml" in str(error.value)


@pytest.mark.parametrize("variable", ["SHELFCAST_HORIZN", "SHELFCAST_RUN__WORKRS"])
def test_a_misspelt_variable_is_named(monkeypatch, variable):
    monkeypatch.setenv(variable, "3")
    with pytest.raises(InputError, match=r"(?i)Did you mean (SHELFCAST_HORIZON|workers)\?"):
        load_settings(None, {})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_config_as_editors_save_it(config, encoding, newline):
    path = config(f'[source]{newline}ungrouped = "Прочее"{newline}', encoding)
    assert load_settings(path, {}).source.ungrouped == "Прочее"


def test_a_code_page_is_not_guessed(config):
    with pytest.raises(InputError, match=r"line 2.*Save it as UTF-8"):
        load_settings(config('[source]\nungrouped = "Прочее"', "cp1251"), {})


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:hunter2@db/shop",
        "postgresql://me:hunter2@x/y@db/shop",
        "postgresql://me@db/shop?password=hunter2",
        "postgresql:/me:hunter2@db/shop",
        "me:hunter2@db/shop",
    ],
)
def test_settings_never_show_a_password(config, url):
    settings = load_settings(config(f'source.url = "{url}"\n[[drivers]]\nurl = "{url}"'), {})
    assert settings.source.url == url
    assert "hunter2" not in repr(settings) + settings.model_dump_json()
    with pytest.raises(InputError) as error:
        load_settings(config(f'source = "{url}"\nurl = "{url}"'), {})
    assert "hunter2" not in str(error.value)
