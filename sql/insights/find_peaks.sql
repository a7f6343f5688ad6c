-- The coming days that a holiday or event lifts by a tenth or more. Columns as in Finding.
SELECT
    'peak', store, product_group, min(date), max(date),
    sum(forecast) AS lifted,
    sum(forecast / (1 + event_effect)) AS usual,
    lifted - usual,
    count(*),
    event
FROM forecast_parts JOIN forecasts USING (store, product_group, date)
WHERE date > $as_of AND date <= $until AND event IS NOT NULL AND event_effect >= 0.1 AND forecast > 0
GROUP BY store, product_group, event
