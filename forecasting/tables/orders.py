"""The tables of orders, of stock that needs attention, and of the orders' replay."""

from .declaration import Column, Table, series_table

_ARTICLE = Column("article", "VARCHAR", "The article, as the source names it; empty where whole groups are ordered.")

ORDERS = series_table(
    "orders",
    "The next order of each article on sale, and the figures behind it.",
    _ARTICLE,
    Column("supplier", "VARCHAR", "Whom to order from, if the terms say."),
    Column("order_date", "DATE", "The morning on which to order. Once that day is over, the row is out of date."),
    Column("delivery_date", "DATE", "The morning on which the goods are on the shelf."),
    Column("quantity", "DOUBLE", "How much to order, in the unit of the sales: 0, or whole packs."),
    Column("reason", "VARCHAR", "Why, in one sentence, with any rule that changed the amount."),
    Column("pack", "DOUBLE", "How much one pack holds."),
    Column("next_delivery_date", "DATE", "The delivery after this one, until which the order has to last."),
    Column("on_hand", "DOUBLE", "The stock that was given, at the close of the last day of sales."),
    Column("on_order", "DOUBLE", "Open orders that were counted: those that come before the next delivery."),
    Column("stock_at_delivery", "DOUBLE", "The stock expected on the morning of the delivery, without this order."),
    Column("demand", "DOUBLE", "The demand expected from this delivery until the next."),
    Column("stockout_chance", "DOUBLE", "The chance of running out between the two deliveries, with this order."),
    Column("expected_waste", "DOUBLE", "How much of this order is expected to expire unsold."),
)

STOCK_ALERTS = series_table(
    "stock_alerts",
    "Stock that needs attention. Sort by at_stake, the greatest first.",
    _ARTICLE,
    Column("kind", "VARCHAR", "runs_out (before a new order can come), expires, overstock, overdue or no_orders."),
    Column("date", "DATE", "When it is expected to run out or expire, or was due; empty for overstock."),
    Column("quantity", "DOUBLE", "The sales expected to be lost, or the stock that expires, lies or is overdue."),
    Column("at_stake", "DOUBLE", "What it may cost, at the price or else the shortage cost; with neither, in units."),
    Column("message", "VARCHAR", "The alert in words."),
)

BACKTEST_ORDERS = Table(
    "backtest_orders",
    "Past weeks played again, once with Shelfcast's orders and once with a simple rule's.",
    (
        Column("backtest_id", "INTEGER", "The number of the backtest; the greatest is the newest."),
        Column("variant", "VARCHAR", "The model, and the settings that differ from the config."),
        Column("policy", "VARCHAR", "Who ordered: shelfcast, or simple rule (a recent mean with normal safety stock)."),
        Column("store", "VARCHAR", "The store; empty for all stores."),
        Column("start_date", "DATE", "The first day played. An article is scored from its first delivery on."),
        Column("end_date", "DATE", "The last day played."),
        Column("articles", "INTEGER", "How many pairs of store and article, or group, were scored."),
        Column("demand", "DOUBLE", "Their recorded sales, which stand for demand."),
        Column("demand_met", "DOUBLE", "The share of it that was sold from stock: 0.97 is 97%."),
        Column("lost_sales", "DOUBLE", "The demand that found the shelf empty."),
        Column("service_level", "DOUBLE", "The share of the spans between two deliveries in which nothing ran out."),
        Column("stock_held", "DOUBLE", "The stock at the close of an average day."),
        Column("waste", "DOUBLE", "What expired unsold."),
        Column("cost", "DOUBLE", "Of lost sales, stock held and waste; empty where the terms give no costs."),
        Column("understated", "DOUBLE", "The share of days that were really out of stock, when sales hid demand."),
    ),
)

PER_SERIES = (ORDERS, STOCK_ALERTS)
