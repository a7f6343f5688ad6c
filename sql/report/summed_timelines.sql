-- Sales and forecasts summed by date over the wanted stores that share a number. A date that lacks data for some
-- series is left empty, so that it does not look like a fall.
--
-- Bounds do not add up: series err partly together, and partly cancel. The table totals has the true range of each
-- week's sum, which tells how far they err together: 0 if their squared ranges add up, 1 if the ranges themselves do.
-- The same correlation then combines their ranges on each date of that week, into the width of the sum's 80% range.
WITH past AS (
    SELECT
        number, date,
        CASE WHEN count(*) = count(actual) THEN sum(actual) END AS actual,
        bool_and(mark IS NOT DISTINCT FROM 'closed') AS closed,
        min(event) AS event
    FROM history JOIN wanted USING (store)
    GROUP BY ALL
),
ranges AS (
    SELECT store, product_group, start_date, end_date, upper_80 - lower_80 AS width FROM totals WHERE period > 0
),
parts AS (
    SELECT
        number, start_date, end_date, sum(width ** 2) AS apart, sum(width) ** 2 AS together,
        CASE WHEN count(DISTINCT store) = 1 THEN any_value(store) END AS whole  -- empty for the chain, as in totals
    FROM ranges JOIN wanted USING (store)
    WHERE product_group IS NOT NULL
    GROUP BY ALL
),
correlations AS (
    SELECT
        number, start_date, parts.end_date,
        if(together > apart, least(greatest((width ** 2 - apart) / (together - apart), 0), 1), 1) AS correlation
    FROM parts JOIN ranges USING (start_date)
    WHERE product_group IS NULL AND store IS NOT DISTINCT FROM whole
),
days AS (
    SELECT
        number, date, sum(forecast) AS forecast, bool_and(closed) AS closed, min(event) AS event, count(*) AS reach,
        sum((upper_80 - lower_80) ** 2) AS apart, sum(upper_80 - lower_80) ** 2 AS together
    FROM forecasts JOIN forecast_parts USING (store, product_group, date) JOIN wanted USING (store)
    GROUP BY ALL
),
coming AS (
    SELECT days.* EXCLUDE (apart, together), sqrt(apart + correlation * (together - apart)) AS width
    FROM days LEFT JOIN correlations ON correlations.number = days.number AND date BETWEEN start_date AND end_date
),
ends AS (
    SELECT number, min(as_of) AS oldest FROM series JOIN wanted USING (store) GROUP BY ALL
)
SELECT * EXCLUDE (closed, reach), CASE WHEN closed THEN 'closed' END AS mark
FROM (
    SELECT past.* FROM past JOIN ends USING (number) WHERE date <= oldest
    UNION ALL BY NAME
    SELECT coming.* FROM coming JOIN ends USING (number) WHERE date > oldest
    QUALIFY reach = max(reach) OVER (PARTITION BY number)
)
ORDER BY number, date
