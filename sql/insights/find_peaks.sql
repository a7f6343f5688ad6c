-- The coming peaks of holidays and events. Lifted dates that follow each other are one peak, with the same dates and
-- name in every series that has them, open or closed. Columns as in Finding.
WITH days AS (
    SELECT
        store, product_group, date, event, event_effect, forecast,
        if(forecast > 0 AND event_effect > -1, forecast - forecast / (1 + event_effect), 0) AS lift
    FROM forecast_parts JOIN forecasts USING (store, product_group, date)
    WHERE date > $as_of AND date <= $until AND event IS NOT NULL
),
lifted AS (
    SELECT date, event, sum(lift) FILTER (event_effect >= 0.1) AS gain
    FROM days
    GROUP BY date, event
    HAVING gain > 0.03 * sum(forecast)
),
peaks AS (
    SELECT date, event, gain, step - dense_rank() OVER (ORDER BY date) AS peak FROM lifted JOIN steps USING (date)
)
SELECT
    'peak', store, product_group, min(date), max(date),
    sum(forecast),
    sum(forecast - lift) AS usual,
    sum(lift) AS at_stake,
    count(*),
    arg_max(event, (NOT regexp_matches(event, $nearby), gain, event))
FROM days JOIN peaks USING (date, event)
GROUP BY store, product_group, peak
HAVING max(event_effect) >= 0.1 AND at_stake > 0.05 * usual
