-- Orders, stock alerts and the orders' replay. What each column means is declared in forecasting/tables/orders.py.

CREATE TABLE orders (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "article" VARCHAR,
    "supplier" VARCHAR,
    "order_date" DATE,
    "delivery_date" DATE,
    "quantity" DOUBLE,
    "reason" VARCHAR,
    "pack" DOUBLE,
    "next_delivery_date" DATE,
    "on_hand" DOUBLE,
    "on_order" DOUBLE,
    "stock_at_delivery" DOUBLE,
    "demand" DOUBLE,
    "stockout_chance" DOUBLE,
    "expected_waste" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE stock_alerts (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "article" VARCHAR,
    "kind" VARCHAR,
    "date" DATE,
    "quantity" DOUBLE,
    "at_stake" DOUBLE,
    "message" VARCHAR,
    "run_id" VARCHAR
);

CREATE TABLE backtest_orders (
    "backtest_id" INTEGER,
    "variant" VARCHAR,
    "policy" VARCHAR,
    "store" VARCHAR,
    "start_date" DATE,
    "end_date" DATE,
    "articles" INTEGER,
    "demand" DOUBLE,
    "demand_met" DOUBLE,
    "lost_sales" DOUBLE,
    "service_level" DOUBLE,
    "stock_held" DOUBLE,
    "waste" DOUBLE,
    "cost" DOUBLE,
    "understated" DOUBLE
);
