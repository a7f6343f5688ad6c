-- Each coming date is paired with its counterpart in the previous stretch and a year ago.
-- Changes are taken over the pairs that have data, so that a late upload or a new store does not pass for a change.
INSERT INTO outlook BY NAME
WITH counterparts AS (
    SELECT coming.date, past.date AS then_date, yearly
    FROM steps AS coming, (VALUES (false), (true)) AS kinds(yearly), steps AS past
    WHERE coming.step BETWEEN 1 AND $periods AND past.step = coming.step - if(yearly, $year, $previous)
),
sold AS MATERIALIZED (
    SELECT store, product_group, date AS then_date, actual FROM history WHERE date IN (SELECT then_date FROM counterparts)
),
pairs AS (
    SELECT
        store, product_group, yearly, forecast, actual,
        -- Before a series began it sold nothing, as long as the chain's records reach back that far.
        actual IS NOT NULL OR series.first_date IS NULL OR (
            then_date < series.first_date AND then_date >= (SELECT min(first_date) FROM series)
        ) AS known
    FROM series
    CROSS JOIN counterparts
    LEFT JOIN forecasts USING (store, product_group, date)
    LEFT JOIN sold USING (store, product_group, then_date)
),
sums AS (
    SELECT
        store, product_group, yearly,
        CASE WHEN bool_and(known) THEN sum(actual) END AS sales,
        sum(forecast) AS whole,
        sum(forecast) FILTER (actual IS NOT NULL) AS paired_forecast,
        sum(actual) FILTER (forecast IS NOT NULL) AS paired_sales,
        CASE WHEN paired_sales > 0 AND paired_forecast >= whole / 2 THEN paired_forecast / paired_sales - 1 END AS change
    FROM pairs
    GROUP BY yearly, CUBE (store, product_group)
)
SELECT
    totals.store, totals.product_group, start_date, end_date, forecast, lower_80, upper_80,
    max(sales) FILTER (NOT yearly) AS previous_sales,
    max(change) FILTER (NOT yearly) AS vs_previous,
    max(sales) FILTER (yearly) AS last_year_sales,
    max(change) FILTER (yearly) AS vs_last_year
FROM totals
JOIN sums ON sums.store IS NOT DISTINCT FROM totals.store AND sums.product_group IS NOT DISTINCT FROM totals.product_group
WHERE period = 1
GROUP BY ALL
ORDER BY 1 NULLS FIRST, 2 NULLS FIRST
