-- Each forecast, cover and total beside what then sold.

CREATE TABLE outcomes AS
SELECT
    made.* EXCLUDE (run_id),
    targets.ahead,
    targets.band,
    CASE WHEN made.date <= series.known_until THEN coalesce(sold.quantity, 0) END AS actual,
    greatest(coalesce(copied.quantity, 0), 0) AS naive,
    series_made.model,
    series_made.fallback_reason
FROM forecasts_made AS made
JOIN targets USING (origin, date)
JOIN series USING (store, product_group)
JOIN series_made USING (variant, origin, store, product_group)
LEFT JOIN sales AS sold USING (store, product_group, date)
LEFT JOIN sales AS copied
    ON copied.store = made.store
    AND copied.product_group = made.product_group
    -- A series younger than a season has no such date, and its last period stands in.
    AND copied.date = if(targets.naive_date >= series.first_date, targets.naive_date, made.origin);

-- Cover may reach past the horizon, so it is summed from the sales themselves.
CREATE TABLE cover_outcomes AS
SELECT
    made.variant, made.origin, made.store, made.product_group, made.service_level, made.forecast, made.cover,
    coalesce(sum(sales.quantity), 0) AS actual
FROM cover_made AS made
JOIN series USING (store, product_group)
LEFT JOIN sales
    ON sales.store = made.store
    AND sales.product_group = made.product_group
    AND sales.date BETWEEN made.start_date AND made.end_date
WHERE made.end_date <= series.known_until
GROUP BY ALL
-- Nothing ordered and nothing sold tests nothing.
HAVING made.cover > 0 OR actual > 0;

CREATE TABLE total_outcomes AS
WITH periods AS (
    SELECT DISTINCT origin, period, start_date, end_date FROM totals_made
),
sold AS (
    SELECT variant, origin, period, store, product_group, sum(actual) AS actual
    FROM outcomes
    JOIN periods USING (origin)
    WHERE date BETWEEN start_date AND end_date
    GROUP BY variant, origin, period, CUBE (store, product_group)
    HAVING count(actual) = count(*)
)
SELECT made.*, sold.actual
FROM totals_made AS made
JOIN sold
    ON (sold.variant, sold.origin, sold.period) = (made.variant, made.origin, made.period)
    AND sold.store IS NOT DISTINCT FROM made.store
    AND sold.product_group IS NOT DISTINCT FROM made.product_group
WHERE made.upper_95 > 0 OR sold.actual > 0;
