import re
from pathlib import Path

from forecasting.settings.analysis import ArimaSettings, ChangePointSettings, TrendSettings

PAGE = (Path(__file__).parents[2] / "docs" / "methods.md").read_text(encoding="utf-8")


def test_its_example_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], {})
    assert capsys.readouterr().out.startswith("y = ")


def test_it_names_every_setting_and_default_family():
    names = [*ArimaSettings.model_fields, *ChangePointSettings.model_fields, *TrendSettings().families]
    assert [name for name in names if f"`{name}`" not in PAGE] == []
