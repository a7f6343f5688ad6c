-- The coming peaks of holidays and events. Lifted dates with at most one other between them are one peak, with the
-- same dates and name in every series that has them, open or closed. Columns as in Finding.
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
gaps AS (
    SELECT date, coalesce(step - lag(step) OVER (ORDER BY step) > 2, true) AS opens
    FROM steps SEMI JOIN lifted USING (date)
),
peaks AS (
    SELECT min(date) AS first_date, max(date) AS last_date
    FROM (SELECT date, sum(opens::INTEGER) OVER (ORDER BY date) AS peak FROM gaps)
    GROUP BY peak
)
SELECT
    'peak', store, product_group, min(date), max(date),
    sum(forecast),
    sum(forecast - lift) AS usual,
    sum(lift) AS at_stake,
    count(*),
    arg_max(event, (NOT regexp_matches(event, $nearby), coalesce(gain, 0), event))
FROM days LEFT JOIN lifted USING (date, event) JOIN peaks ON date BETWEEN first_date AND last_date
GROUP BY store, product_group, first_date
HAVING max(event_effect) >= 0.1 AND at_stake > 0.05 * usual
