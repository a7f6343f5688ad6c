-- The rows of backtest_calibration.
WITH totals AS (
    SELECT
        *,
        if(period = 0, 'horizon totals', 'period totals') AS subject,
        CASE
            WHEN store IS NULL AND product_group IS NULL THEN 'chain'
            WHEN store IS NULL THEN 'group'
            WHEN product_group IS NULL THEN 'store'
            ELSE 'series'
        END AS level
    FROM total_outcomes
),
promises AS (
    SELECT variant, 'cover' AS subject, 'series' AS level, service_level AS promised,
        at_most(actual, cover) AS kept, forecast, cover AS ceiling
    FROM cover_outcomes
    UNION ALL
    SELECT variant, subject, level, 0.8, inside(actual, lower_80, upper_80), forecast, upper_80 FROM totals
    UNION ALL
    SELECT variant, subject, level, 0.95, inside(actual, lower_95, upper_95), forecast, upper_95 FROM totals
)
SELECT
    variant, subject, level, promised,
    avg(kept::INTEGER) AS held,
    count(*) AS cases,
    sum(ceiling) / nullif(sum(forecast), 0) - 1 AS margin
FROM promises
GROUP BY variant, subject, level, promised
ORDER BY
    list_position(['cover', 'period totals', 'horizon totals'], subject),
    list_position(['series', 'store', 'group', 'chain'], level),
    promised,
    variant
