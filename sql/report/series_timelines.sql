-- The past and the coming dates of the wanted series, for their charts.
SELECT * EXCLUDE (store, product_group)
FROM (
    SELECT store, product_group, date, actual, smoothed, trend, mark, event FROM history
    UNION ALL BY NAME
    SELECT forecasts.* EXCLUDE (closed, run_id), CASE WHEN closed THEN 'closed' END AS mark, event
    FROM forecasts LEFT JOIN forecast_parts USING (store, product_group, date)
)
JOIN wanted USING (store, product_group)
ORDER BY number, date
