"""What goes on each of the kinds of page."""

from collections import defaultdict
from dataclasses import dataclass

from ...names import titled
from ...warehouse.occasions import is_marked
from ...warehouse.timeframe import Timeframe
from ..content.articles import first_stretch
from ..content.orders import (
    STOCK_ALERT_TITLES,
    STOCK_ALERTS_SHOWN,
    deliveries,
    ordering_stores,
    packs_in_words,
    read_order,
    stores_with,
)
from ..content.replay import read_replay
from ..content.standing import Age, Key, read_ages, read_records, record_in_words
from ..content.week import (
    ALERT_TITLES,
    MIXED_UNITS,
    NOT_AN_ORDER,
    Week,
    Weeks,
    read_weeks,
    shared_length,
    shared_terms,
    week_in_words,
)
from ..snapshot import Row, Snapshot, grouped
from . import plots
from .addresses import articles_page, series_page, store_page
from .article_list import article_list
from .details import Details, Timeline
from .reasons import reasons
from .templating import render

_HELPERS = (store_page, series_page, articles_page, titled, is_marked, deliveries, packs_in_words)
_ON_EVERY_PAGE: dict[str, object] = {helper.__name__: helper for helper in _HELPERS} | {
    "alert_titles": ALERT_TITLES,
    "stock_alert_titles": STOCK_ALERT_TITLES,
    "stock_alerts_shown": STOCK_ALERTS_SHOWN,
    "not_an_order": NOT_AN_ORDER,
    "mixed_units": MIXED_UNITS,
}


@dataclass(frozen=True)
class Site:
    title: str
    timeframe: Timeframe
    weeks: Weeks
    ages: dict[Key, Age]
    records: dict[Key, Row]
    alerts: list[Row]
    store_alerts: defaultdict[str, list[Row]]
    notes: list[Row]
    runs: defaultdict[str, list[Row]]  # of each store's series
    snapshot: Snapshot  # orders and articles are read a store at a time
    with_orders: set[str]
    with_articles: set[str]

    def chain_html(self, timeline: Timeline) -> str:
        # A chain of one store has no use for a table of stores, and wants its cover at once.
        own = next(iter(self.weeks.series.values())) if len(self.weeks.stores) == 1 else None
        context = (
            self._summed(timeline, own or self.weeks.groups)
            | self._goods(own[0].store if own else None)
            | {
                "any_orders": bool(self.with_orders),
                "replay": read_replay(self.snapshot),
                "stores": [] if own else list(self.weeks.stores.values()),
                "alert_counts": {store: len(self.store_alerts[store]) for store in self.weeks.stores},
                "notes": list(dict.fromkeys(note["message"] for note in self.notes)),
            }
        )
        return self._render("chain.html", self.weeks.chain, self.alerts, context)

    def store_html(self, store: str, timeline: Timeline) -> str:
        context = (
            self._summed(timeline, self.weeks.series[store]) | self._goods(store) | {"notes": self._notes_on(store)}
        )
        return self._render("store.html", self.weeks.stores[store], self.store_alerts[store], context)

    def articles_html(self, store: str, timeline: Timeline) -> str:
        first_order = self.snapshot.sql("SELECT min(order_date) FROM orders WHERE store = $store", store=store)
        context = article_list(self.snapshot, store, timeline) | {
            "groups": self.weeks.series[store],
            "first_stretch": first_stretch(self.timeframe),
            "order_date": first_order.fetchall()[0][0],
        }
        return self._render("articles.html", self.weeks.stores[store], [], context)

    def series_html(self, week: Week, details: Details) -> str:
        tables, timeframe = details.tables, self.timeframe
        series, changes = tables["series"][0], tables["change_points"]
        alerts = [row for row in self.store_alerts[series["store"]] if row["product_group"] == week.product_group]
        profiles = grouped(tables["weekday_profiles"], "segment")
        yearly = [plots.profile_chart(rows) for rows in profiles.values() if timeframe.unit != "day"]
        context = {
            "series": series,
            "has_articles": series["store"] in self.with_articles,
            "tables": tables,
            "coming": [day for day in details.coming if day["date"] <= timeframe.dates[-1]],
            "reasons": reasons(details, timeframe, any(row["kind"].endswith("_change") for row in alerts)),
            "sales_chart": plots.sales_chart(details.timeline, changes, timeframe),
            "trend_chart": plots.trend_chart(details.timeline, changes, timeframe),
            "small_charts": plots.correlogram_charts(tables["correlograms"]) + yearly,
            "fits": grouped(tables["trend_fits"], "segment"),
            "profiles": {} if yearly else profiles,
        }
        return self._render("series.html", week, alerts, context)

    def sources_of(self, store: str) -> tuple[object, ...]:
        """All that a store's pages depend on. Sums are taken as worded, since their last bits vary."""
        keys = [(store, None), *((store, week.product_group) for week in self.weeks.series[store])]
        records = [record_in_words(self.records.get(key), self.timeframe) for key in keys]
        alerts = [alert["message"] for alert in self.store_alerts[store]]
        units = [week.unit for week in self.weeks.series[store]]
        return self.title, self.timeframe, self.runs[store], units, alerts, records, self._notes_on(store)

    def _notes_on(self, store: str) -> list[str]:
        return list(dict.fromkeys(note["message"] for note in self.notes if note["store"] == store))

    def _goods(self, store: str | None) -> dict[str, object]:
        return {
            "order": read_order(self.snapshot, store, self.ages[store, None])
            if store is not None and store in self.with_orders
            else None,
            "has_articles": store in self.with_articles,
        }

    def _summed(self, timeline: Timeline, groups: list[Week]) -> dict[str, object]:
        events = dict(zip(timeline["date"].tolist(), timeline["event"], strict=True))
        return {
            "groups": groups,
            "terms": shared_terms(groups, self.timeframe),
            "units_differ": len({group.unit for group in groups}) > 1,
            "cover_length": shared_length(groups, self.timeframe),
            "columns": [(day, events.get(day)) for day in self.timeframe.dates],
            "sales_chart": plots.sales_chart(timeline, [], self.timeframe),
        }

    def _render(self, template: str, week: Week | None, alerts: list[Row], context: dict[str, object]) -> str:
        key = (week.store, week.product_group) if week else (None, None)
        shared = {
            "root": "" if key[0] is None else "../../",
            "title": self.title,
            "timeframe": self.timeframe,
            "week": week,
            "age": self.ages[key],
            "record": self.records.get(key),
            "record_in_words": record_in_words(self.records.get(key), self.timeframe),
            "week_in_words": week and week_in_words(week, alerts, self.timeframe),
            "alerts": alerts,
        }
        return render(template, _ON_EVERY_PAGE | shared | context)


def read_site(snapshot: Snapshot, title: str) -> Site:
    return Site(
        title,
        snapshot.timeframe,
        read_weeks(snapshot),
        read_ages(snapshot),
        read_records(snapshot),
        snapshot.alerts(by_store=False),
        grouped(snapshot.alerts(by_store=True), "store"),
        snapshot.rows("SELECT store, message FROM notes ORDER BY store NULLS FIRST, message"),
        grouped(snapshot.rows("SELECT store, product_group, run_id FROM series ORDER BY ALL"), "store"),
        snapshot,
        ordering_stores(snapshot),
        stores_with(snapshot, "articles"),
    )
