-- Sales and forecasts summed by date over the wanted stores that share a number. A date that lacks data for some
-- series is left empty, so that it does not look like a fall.
WITH past AS (
    SELECT
        number, date,
        CASE WHEN count(*) = count(actual) THEN sum(actual) END AS actual,
        bool_and(mark IS NOT DISTINCT FROM 'closed') AS closed,
        min(event) AS event
    FROM history JOIN wanted USING (store)
    GROUP BY ALL
),
coming AS (
    SELECT number, date, sum(forecast) AS forecast, bool_and(closed) AS closed, min(event) AS event, count(*) AS reach
    FROM forecasts JOIN forecast_parts USING (store, product_group, date) JOIN wanted USING (store)
    GROUP BY ALL
),
ends AS (
    SELECT number, min(as_of) AS oldest FROM series JOIN wanted USING (store) GROUP BY ALL
)
SELECT number, date, actual, forecast, CASE WHEN closed THEN 'closed' END AS mark, event
FROM (
    SELECT past.* FROM past JOIN ends USING (number) WHERE date <= oldest
    UNION ALL BY NAME
    SELECT coming.* FROM coming JOIN ends USING (number) WHERE date > oldest
    QUALIFY reach = max(reach) OVER (PARTITION BY number)
)
ORDER BY number, date
