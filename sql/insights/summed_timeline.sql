-- The chosen stores' sales and forecasts summed by date. A date that lacks data for some series is left empty,
-- so that it does not look like a fall.
WITH days AS (
    FROM timelines WHERE len($stores::VARCHAR[]) = 0 OR list_contains($stores::VARCHAR[], store)
),
reach AS (
    SELECT min(last_known) AS last_known, min(last_forecast) AS last_forecast
    FROM (
        SELECT max(date) FILTER (forecast IS NULL) AS last_known, max(date) AS last_forecast
        FROM days GROUP BY store, product_group
    )
    WHERE last_forecast > $as_of
)
SELECT
    date,
    CASE WHEN date <= last_known AND count(*) FILTER (mark = 'missing') = 0 THEN sum(actual) END AS actual,
    CASE WHEN date > $as_of THEN sum(forecast) END AS forecast,
    CASE WHEN bool_and(mark IS NOT DISTINCT FROM 'closed') THEN 'closed' END AS mark,
    min(event) AS event
FROM days, reach
WHERE date <= coalesce(last_forecast, date)
GROUP BY date, last_known
ORDER BY date
