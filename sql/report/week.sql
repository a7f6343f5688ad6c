-- The outlook of each series, store and group and of the chain, with its forecast date by date, its unit and any cover.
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
),
open_days AS (
    -- Against the week before, on the weekdays that are open in both.
    SELECT
        store, product_group, bool_or(closed <> was_closed) AS closing_differs,
        sum(forecast) FILTER (NOT closed AND NOT was_closed)
            / nullif(greatest(sum(actual) FILTER (NOT closed AND NOT was_closed), 0), 0) - 1 AS change
    FROM forecasts JOIN (
        SELECT store, product_group, date + 7 AS date, actual, mark IS NOT DISTINCT FROM 'closed' AS was_closed
        FROM history WHERE date > $as_of - 7 AND (actual IS NOT NULL OR mark = 'closed')
    ) USING (store, product_group, date)
    WHERE $daily AND list_contains($dates, date)
    GROUP BY CUBE (store, product_group)
),
units AS (
    SELECT store, product_group, list(DISTINCT coalesce(unit, $unit::VARCHAR)) AS units
    FROM series LEFT JOIN (SELECT DISTINCT store, product_group, unit FROM articles) USING (store, product_group)
    GROUP BY CUBE (store, product_group)
)
SELECT
    outlook.* EXCLUDE (start_date, end_date),
    daily,
    coalesce(closed, []) AS closed,
    CASE WHEN closing_differs THEN open_days.change END AS vs_previous_open,
    CASE WHEN len(units) = 1 THEN units[1] WHEN len(list_distinct(units)) > 1 THEN $mixed END AS unit,
    cover.cover, cover.service_level, cover.start_date AS cover_from, cover.end_date AS cover_until
FROM outlook
LEFT JOIN weeks
    ON weeks.store IS NOT DISTINCT FROM outlook.store AND weeks.product_group IS NOT DISTINCT FROM outlook.product_group
LEFT JOIN open_days
    ON open_days.store IS NOT DISTINCT FROM outlook.store
    AND open_days.product_group IS NOT DISTINCT FROM outlook.product_group
LEFT JOIN units
    ON units.store IS NOT DISTINCT FROM outlook.store AND units.product_group IS NOT DISTINCT FROM outlook.product_group
LEFT JOIN cover ON cover.store = outlook.store AND cover.product_group = outlook.product_group
