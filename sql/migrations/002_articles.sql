-- The tables of single articles.

CREATE TABLE article_forecasts (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "article" VARCHAR,
    "date" DATE,
    "forecast" DOUBLE,
    "lower_80" DOUBLE,
    "upper_80" DOUBLE,
    "lower_95" DOUBLE,
    "upper_95" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE articles (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "article" VARCHAR,
    "name" VARCHAR,
    "unit" VARCHAR,
    "status" VARCHAR,
    "first_sale" DATE,
    "last_sale" DATE,
    "price" DOUBLE,
    "recent_sales" FLOAT[],
    "week_forecast" DOUBLE,
    "week_lower_80" DOUBLE,
    "week_upper_80" DOUBLE,
    "holdout_periods" INTEGER,
    "holdout_sales" DOUBLE,
    "holdout_mae" DOUBLE,
    "holdout_wape" DOUBLE,
    "naive_mae" DOUBLE,
    "naive_wape" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE backtest_articles (
    "backtest_id" INTEGER,
    "variant" VARCHAR,
    "store" VARCHAR,
    "product_group" VARCHAR,
    "article" VARCHAR,
    "cases" INTEGER,
    "sales" DOUBLE,
    "mae" DOUBLE,
    "wape" DOUBLE,
    "bias" DOUBLE,
    "naive_mae" DOUBLE,
    "naive_wape" DOUBLE,
    "above_80" DOUBLE,
    "above_95" DOUBLE
);
