-- The outlook of each series, store and group and of the chain, with its forecast date by date and any cover.
WITH days AS (
    -- A series whose forecast stops early is not closed on the days that it lacks.
    SELECT store, product_group, date, sum(forecast) AS forecast, bool_and(coalesce(closed, false)) AS closed
    FROM series
    CROSS JOIN (SELECT unnest($dates) AS date)
    LEFT JOIN forecasts USING (store, product_group, date)
    GROUP BY date, CUBE (store, product_group)
),
weeks AS (
    SELECT
        store, product_group,
        list(forecast ORDER BY date) AS daily,
        list(date ORDER BY date) FILTER (closed) AS closed
    FROM days
    GROUP BY ALL
)
SELECT
    outlook.* EXCLUDE (start_date, end_date),
    daily,
    coalesce(closed, []) AS closed,
    cover.cover, cover.service_level, cover.start_date AS cover_from, cover.end_date AS cover_until
FROM outlook
LEFT JOIN weeks
    ON weeks.store IS NOT DISTINCT FROM outlook.store AND weeks.product_group IS NOT DISTINCT FROM outlook.product_group
LEFT JOIN cover ON cover.store = outlook.store AND cover.product_group = outlook.product_group
