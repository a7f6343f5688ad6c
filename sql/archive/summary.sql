-- The figures that close a run.
WITH own AS (
    FROM series WHERE run_id = $run_id
),
accuracy AS (
    SELECT
        sum(abs(actual - forecast)) / nullif(sum(abs(actual)), 0) AS wape,
        sum(abs(actual - naive)) / nullif(sum(abs(actual)), 0) AS naive_wape,
        nullif(count(DISTINCT date), 0) AS holdout
    FROM holdout
    WHERE run_id = $run_id AND actual IS NOT NULL AND naive IS NOT NULL
),
by_article AS (
    SELECT
        count(*) AS articles,
        nullif(sum(holdout_sales) FILTER (naive_mae IS NOT NULL), 0) AS sold,
        sum(holdout_mae * holdout_periods) FILTER (naive_mae IS NOT NULL) / sold AS article_wape,
        sum(naive_mae * holdout_periods) / sold AS article_naive_wape
    FROM articles
    WHERE run_id = $run_id
),
due AS (
    SELECT order_date FROM orders WHERE run_id = $run_id AND quantity > 0
)
SELECT
    as_of, frequency AS unit, series_count AS series,
    (SELECT count(DISTINCT store) FROM own) AS stores,
    (SELECT count(DISTINCT date) FROM forecasts WHERE run_id = $run_id) AS horizon,
    (SELECT count(*) FROM ({current}) WHERE run_id = $run_id) AS published,
    holdout, wape, naive_wape, articles, article_wape, article_naive_wape,
    (SELECT count(*) FROM orders WHERE run_id = $run_id) AS orders,
    (SELECT min(order_date) FROM due) AS order_date,
    (SELECT count(*) FROM due WHERE due.order_date = (SELECT min(order_date) FROM due)) AS order_lines,
    (SELECT count(*) FROM stock_alerts WHERE run_id = $run_id AND kind = 'runs_out') AS running_out
FROM runs, accuracy, by_article
WHERE run_id = $run_id
