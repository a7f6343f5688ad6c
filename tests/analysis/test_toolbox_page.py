import re
import tomllib
from pathlib import Path

from forecasting import analysis
from forecasting.analysis.curves import FAMILIES
from forecasting.analysis.smoothers import SMOOTHERS
from forecasting.description.describe import check_names
from forecasting.settings.loading import settings_from

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "toolbox.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_its_examples_run(capsys):
    names = {}
    for example in blocks("python"):
        exec(example, names)
        printed = capsys.readouterr().out
        assert printed
        assert "nan" not in printed
    assert abs(names["effect"].size + 30) < 5


def test_its_configs_load():
    choices, events = (settings_from(tomllib.loads(block)) for block in blocks("toml"))
    check_names(choices.method_for("17", "milk"))
    assert choices.method_for("1", "bread").model == "exponential_smoothing"
    assert events.interventions[0].kind == "gradual"


def test_every_method_is_importable_and_in_the_manual():
    manual = PAGE + (DOCS / "methods.md").read_text(encoding="utf-8")
    assert all(callable(getattr(analysis, name)) for name in analysis.__all__)
    assert [name for name in (*analysis.__all__, *FAMILIES, *SMOOTHERS) if not re.search(rf"\b{name}\b", manual)] == []
