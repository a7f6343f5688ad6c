-- The archive's tables. What each column means is declared in forecasting/tables/.

CREATE TABLE migrations (
    "number" INTEGER,
    "version" VARCHAR
);

CREATE TABLE runs (
    "run_id" VARCHAR,
    "as_of" DATE,
    "started_at" TIMESTAMP,
    "finished_at" TIMESTAMP,
    "status" VARCHAR,
    "frequency" VARCHAR,
    "dated_by" VARCHAR,
    "selection" VARCHAR,
    "series_count" INTEGER,
    "kept" VARCHAR,
    "error" VARCHAR,
    "version" VARCHAR,
    "settings" VARCHAR
);

CREATE TABLE notes (
    "kind" VARCHAR,
    "store" VARCHAR,
    "message" VARCHAR,
    "run_id" VARCHAR
);

CREATE TABLE forecasts (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "date" DATE,
    "forecast" DOUBLE,
    "lower_80" DOUBLE,
    "upper_80" DOUBLE,
    "lower_95" DOUBLE,
    "upper_95" DOUBLE,
    "closed" BOOLEAN,
    "run_id" VARCHAR
);

CREATE TABLE forecast_parts (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "date" DATE,
    "level" DOUBLE,
    "trend" DOUBLE,
    "weekday" DOUBLE,
    "calendar" DOUBLE,
    "drivers" DOUBLE,
    "event" VARCHAR,
    "event_effect" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE forecast_members (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "member" VARCHAR,
    "weight" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE series (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "as_of" DATE,
    "frequency" VARCHAR,
    "first_date" DATE,
    "last_sale" DATE,
    "status" VARCHAR,
    "model" VARCHAR,
    "fallback_reason" VARCHAR,
    "seasonality_class" VARCHAR,
    "correlogram_reading" VARCHAR,
    "holdout_periods" INTEGER,
    "holdout_sales" DOUBLE,
    "holdout_mae" DOUBLE,
    "holdout_wape" DOUBLE,
    "naive_mae" DOUBLE,
    "naive_wape" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE history (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "date" DATE,
    "actual" DOUBLE,
    "smoothed" DOUBLE,
    "trend" DOUBLE,
    "expected" DOUBLE,
    "mark" VARCHAR,
    "event" VARCHAR,
    "effect" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE holdout (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "date" DATE,
    "actual" DOUBLE,
    "forecast" DOUBLE,
    "lower_80" DOUBLE,
    "upper_80" DOUBLE,
    "lower_95" DOUBLE,
    "upper_95" DOUBLE,
    "naive" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE cover (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "start_date" DATE,
    "end_date" DATE,
    "service_level" DOUBLE,
    "forecast" DOUBLE,
    "cover" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE total_errors (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "periods" INTEGER,
    "lead" INTEGER,
    "errors" FLOAT[],
    "run_id" VARCHAR
);

CREATE TABLE change_points (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "date" DATE,
    "kind" VARCHAR,
    "size" DOUBLE,
    "relative_size" DOUBLE,
    "level_before" DOUBLE,
    "slope_before" DOUBLE,
    "slope_after" DOUBLE,
    "statistic" DOUBLE,
    "threshold" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE segments (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "segment" INTEGER,
    "start_date" DATE,
    "end_date" DATE,
    "periods" INTEGER,
    "mean_sales" DOUBLE,
    "family" VARCHAR,
    "formula" VARCHAR,
    "r2" DOUBLE,
    "mean_error" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE trend_fits (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "segment" INTEGER,
    "family" VARCHAR,
    "chosen" BOOLEAN,
    "formula" VARCHAR,
    "coefficients" VARCHAR,
    "r2" DOUBLE,
    "adjusted_r2" DOUBLE,
    "mean_error" DOUBLE,
    "reason" VARCHAR,
    "run_id" VARCHAR
);

CREATE TABLE weekday_profiles (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "segment" INTEGER,
    "weekday" INTEGER,
    "name" VARCHAR,
    "observations" INTEGER,
    "mean" DOUBLE,
    "index" DOUBLE,
    "lower_95" DOUBLE,
    "upper_95" DOUBLE,
    "effect" DOUBLE,
    "effect_lower_95" DOUBLE,
    "effect_upper_95" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE trend_periodic (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "segment" INTEGER,
    "level" DOUBLE,
    "slope" DOUBLE,
    "slope_error" DOUBLE,
    "sigma" DOUBLE,
    "slope_bias" DOUBLE,
    "slope_unbiased" BOOLEAN,
    "reason" VARCHAR,
    "run_id" VARCHAR
);

CREATE TABLE arima_models (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "segment" INTEGER,
    "start_date" DATE,
    "end_date" DATE,
    "model" VARCHAR,
    "p" INTEGER,
    "d" INTEGER,
    "q" INTEGER,
    "seasonal_p" INTEGER,
    "seasonal_d" INTEGER,
    "seasonal_q" INTEGER,
    "period" INTEGER,
    "coefficients" VARCHAR,
    "standard_errors" VARCHAR,
    "box_cox" DOUBLE,
    "sigma" DOUBLE,
    "aic" DOUBLE,
    "aicc" DOUBLE,
    "bic" DOUBLE,
    "reason" VARCHAR,
    "run_id" VARCHAR
);

CREATE TABLE correlograms (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "lag" INTEGER,
    "acf" DOUBLE,
    "pacf" DOUBLE,
    "acf_band" DOUBLE,
    "pacf_band" DOUBLE,
    "run_id" VARCHAR
);

CREATE TABLE diagnostics (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "segment" INTEGER,
    "subject" VARCHAR,
    "test" VARCHAR,
    "statistic" DOUBLE,
    "p_value" DOUBLE,
    "rejected" BOOLEAN,
    "verdict" VARCHAR,
    "run_id" VARCHAR
);

CREATE TABLE outliers (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "date" DATE,
    "kind" VARCHAR,
    "actual" DOUBLE,
    "expected" DOUBLE,
    "statistic" DOUBLE,
    "threshold" DOUBLE,
    "verdict" VARCHAR,
    "run_id" VARCHAR
);

CREATE TABLE interventions (
    "store" VARCHAR,
    "product_group" VARCHAR,
    "name" VARCHAR,
    "kind" VARCHAR,
    "start_date" DATE,
    "end_date" DATE,
    "effect" DOUBLE,
    "standard_error" DOUBLE,
    "lower_95" DOUBLE,
    "upper_95" DOUBLE,
    "rate" DOUBLE,
    "p_value" DOUBLE,
    "verdict" VARCHAR,
    "run_id" VARCHAR
);

CREATE TABLE backtests (
    "backtest_id" INTEGER,
    "variant" VARCHAR,
    "finished_at" TIMESTAMP,
    "as_of" DATE,
    "frequency" VARCHAR,
    "horizon" INTEGER,
    "unplanned" VARCHAR,
    "version" VARCHAR,
    "settings" VARCHAR
);

CREATE TABLE backtest_forecasts (
    "backtest_id" INTEGER,
    "variant" VARCHAR,
    "origin" DATE,
    "store" VARCHAR,
    "product_group" VARCHAR,
    "date" DATE,
    "ahead" INTEGER,
    "actual" DOUBLE,
    "forecast" DOUBLE,
    "lower_80" DOUBLE,
    "upper_80" DOUBLE,
    "lower_95" DOUBLE,
    "upper_95" DOUBLE,
    "naive" DOUBLE,
    "model" VARCHAR,
    "fallback_reason" VARCHAR
);

CREATE TABLE backtest_scores (
    "backtest_id" INTEGER,
    "variant" VARCHAR,
    "breakdown" VARCHAR,
    "item" VARCHAR,
    "cases" INTEGER,
    "sales" DOUBLE,
    "mae" DOUBLE,
    "wape" DOUBLE,
    "bias" DOUBLE,
    "naive_mae" DOUBLE,
    "naive_wape" DOUBLE,
    "naive_bias" DOUBLE,
    "held_80" DOUBLE,
    "held_95" DOUBLE,
    "cover_held" DOUBLE,
    "fallbacks" DOUBLE
);

CREATE TABLE backtest_calibration (
    "backtest_id" INTEGER,
    "variant" VARCHAR,
    "subject" VARCHAR,
    "level" VARCHAR,
    "promised" DOUBLE,
    "held" DOUBLE,
    "cases" INTEGER,
    "margin" DOUBLE
);
