-- Each series' last change point, if it is recent, with the ordinary days to check it on.
WITH points AS (
    SELECT store, product_group, date AS start_date, kind, sign(size) AS direction
    FROM change_points
    QUALIFY row_number() OVER (PARTITION BY store, product_group ORDER BY date DESC) = 1
        AND date > CASE kind WHEN 'level' THEN $steps_since ELSE $turns_since END
)
SELECT
    store, product_group, start_date, kind, direction,
    date_diff($unit, start_date, $as_of),
    list(date_diff($unit, date, $as_of) ORDER BY date),
    list(actual ORDER BY date)
FROM points JOIN history USING (store, product_group)
WHERE date > $earliest AND actual IS NOT NULL
    AND (mark IS NULL OR mark IN ('unusual', 'new_store', 'slow_seller'))
    AND (event IS NULL OR $unit <> 'day') -- nearly every month has a holiday
GROUP BY ALL
