import hashlib
import re

import duckdb
import pytest

from forecasting.demo import download
from forecasting.demo.generated import generate_chain
from forecasting.demo.goods import with_goods
from forecasting.errors import ShelfcastError
from forecasting.formats import amount
from tests.support.commands import shelfcast
from tests.support.today import TODAY

pytestmark = pytest.mark.slow


def test_the_demo_finds_what_was_planted_and_ignores_the_users_source(tmp_path, monkeypatch):
    monkeypatch.setenv("SHELFCAST_SOURCE", str(tmp_path / "real.csv"))
    done = shelfcast("demo", "--direct", "--workers", 1, "--out", tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert f"Open {tmp_path}" in done.stdout.splitlines()[-1].replace("file://", "")
    with duckdb.connect(tmp_path / "forecasts.duckdb", read_only=True) as results:
        results.execute(f"ATTACH '{tmp_path}/sample.duckdb' AS chain (READ_ONLY)")
        shape = results.sql("SELECT count(DISTINCT store), count(DISTINCT product_group), min(date) FROM forecasts")
        [(stores, groups, start)] = shape.fetchall()
        assert (stores, groups) == (7, 11)
        assert start == TODAY
        misses = results.sql("""
            SELECT min(abs(c.date - p.day)) FROM chain.planted p
            LEFT JOIN change_points c ON (c.store, c.product_group) = (p.shop, p.category)
            WHERE p.kind = 'step' GROUP BY p.shop""").fetchall()
        statuses = dict(results.sql("SELECT name, status FROM articles WHERE store = 'Harbour'").fetchall())
        ordering = results.sql(
            "SELECT DISTINCT store FROM orders WHERE quantity > 0 AND order_date = $d", params={"d": TODAY}
        ).fetchall()
        costs = dict(results.sql("SELECT policy, cost FROM backtest_orders WHERE store IS NULL").fetchall())
    assert [miss <= 7 for (miss,) in misses] == [True] * 3
    assert (statuses["Apple juice"], statuses["Cider"], statuses["Butter"], len(ordering)) == (
        "new",
        "delisted",
        "regular",
        7,
    )
    figures = [amount(costs[policy]) for policy in ("shelfcast", "simple rule")]
    assert re.search(rf"What all that cost +{figures[0]} +{figures[1]}\n", done.stdout)
    assert f'"num total">{figures[0]}</td><td class="num">{figures[1]}<' in (
        tmp_path / "report" / "index.html"
    ).read_text("utf-8")


def test_the_goods_leave_the_groups_sales_as_they_were_planted():
    plain = generate_chain(TODAY)
    before, after = (
        sales.groupby(["sold_on", "shop", sales.article_id // 100]).units.sum()
        for sales in (plain["sales"], with_goods(plain, TODAY)["sales"])
    )
    assert before.equals(after)


def test_the_demo_keeps_out_of_real_results(tmp_path):
    (tmp_path / "archive.duckdb").write_text("real")
    assert shelfcast("demo", "--direct", "--out", tmp_path).returncode == 2
    assert [path.name for path in tmp_path.iterdir()] == ["archive.duckdb"]


def test_a_download_is_kept_only_with_the_right_hash(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    release = download.Release("sample", "sample.tar.gz", hashlib.sha256(b"right").hexdigest())
    answers = [b"right", b"wrong"]
    monkeypatch.setattr(download, "_fetch", lambda *_: answers.pop())
    with pytest.raises(ShelfcastError, match="was not kept"):
        download.download(release)
    assert not list(tmp_path.iterdir())
    assert download.download(release).read_bytes() == download.download(release).read_bytes() == b"right"
