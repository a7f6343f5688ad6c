import re

import numpy as np
import pytest

from forecasting.models.registry import FORECASTERS
from tests.support.commands import shelfcast
from tests.support.shops import AS_OF, DAY, Draw, age, demand, rows, run, shop

NAME = "../<script>alert(1)</script> Лавка"


def lines_in(folder, text):
    (folder / "values.csv").write_text(text, encoding="utf-8")
    return folder / "values.csv"


def analyze(source, *flags):
    return shelfcast("analyze", source, "--out", source.parent / "results", *flags)


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    truth = demand()
    sales = shop(Draw(0.05, 0).sales(truth * np.where(age(truth) < 100, 1.4, 1)), 1).assign(store=NAME)
    path = tmp_path_factory.mktemp("analyze") / "sales.csv"
    sales.to_csv(path, index=False)
    return path, sales, analyze(path, "--group", "bread")


def test_a_series_goes_through_every_step(chain):
    _, _, done = chain
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith(f"{NAME} · bread\n")
    step = AS_OF - 99 * DAY
    for pattern in (
        "Yes, or a shifting",
        r"that\sof\sSaturday",
        r"\n +7 ",
        rf"{step.day} {step:%b %Y} +level",
        "ljung_box",
    ):
        assert re.search(pattern, done.stdout), pattern
    assert [model for model in FORECASTERS if model not in done.stdout.partition("Models on a holdout")[2]] == []
    assert "unexpectedly" not in done.stdout


def test_its_holdout_is_that_of_a_run(chain):
    _, sales, done = chain
    expected = run(sales).series.set_index("product_group").holdout_mae["bread"]
    assert float(re.search(r"\nretail +(\S+)", done.stdout)[1]) == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
def test_the_page_draws_its_plots_and_keeps_names_as_text(chain, page):
    path, _, done = chain
    (file,) = (path.parent / "results" / "analysis").iterdir()
    assert done.stdout.endswith(f"Open {file.as_uri()}\n")
    page.set_viewport_size({"width": 390, "height": 800})
    page.open(file)
    assert page.inner_text("h1") == f"{NAME} · bread"
    assert page.evaluate("Object.keys(Chart.instances).length") == page.locator("figure").count() >= 11
    assert page.evaluate("document.documentElement.scrollWidth") == 390


@pytest.mark.parametrize(("header", "mark"), [("", "."), ("sales\n", "."), ("Umsatz\n", ",")])
def test_a_file_of_one_column(tmp_path, header, mark):
    values = 20.25 + np.arange(40) + np.resize([0, 12, 3, -9], 40) + np.random.default_rng(0).normal(size=40)
    done = analyze(lines_in(tmp_path, header + "".join(f"{value:.2f}\n".replace(".", mark) for value in values)))
    assert done.returncode == 0, done.stderr
    assert f"40 points, with a season of 4. The mean is {values.mean():.3g}" in done.stdout
    assert "came closest" in done.stdout


@pytest.mark.parametrize("values", [[5], [1, 2, 4], [7] * 30, [0] * 30, range(30), [-3, 2, -1, 0, 4] * 6])
@pytest.mark.filterwarnings("error")
def test_a_step_that_cannot_be_taken_says_why(tmp_path, values):
    done = analyze(lines_in(tmp_path, "quantity\n" + "\n".join(map(str, values))))
    assert done.returncode == 0, done.stderr
    assert "unexpectedly" not in done.stdout
    assert not re.search(r"\bnan\b", done.stdout)


def test_a_gap_in_the_column_is_reported(tmp_path):
    assert "the values after it move up" in analyze(lines_in(tmp_path, "quantity\n1\n2\n\n4\n5\n")).stdout


@pytest.mark.parametrize("every", [7, 1], ids=["weeks", "a store ten days old"])
def test_other_histories(tmp_path, every):
    sales = Draw(0.1, 0).sales(demand(900 if every == 7 else 10))[::every]
    rows(sales).to_csv(tmp_path / "sales.csv", index=False)
    done = analyze(tmp_path / "sales.csv")
    assert ("with a season of 52" if every == 7 else "--holdout N sets its length") in " ".join(done.stdout.split())
    assert "unexpectedly" not in done.stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], 'Choose a group with --group, among 2: "bread", "other 0".'),
        (["--group", "bred"], 'The nearest names: "bread"'),
        (["--group", "bread", "--period", "4"], "--period is for a file with no dates"),
    ],
)
def test_wrong_flags(chain, flags, message):
    done = analyze(chain[0], *flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("quantity\n1\n2\nmany\n4\n", "many"),
        ("store,quantity\na,1\nb,2\na,3\n", "date"),
        ("name\nbread\nmilk\neggs\n", "no quantity column"),
    ],
)
def test_a_file_that_is_no_series_is_refused(tmp_path, text, message):
    done = analyze(lines_in(tmp_path, text))
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
