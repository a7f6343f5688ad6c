-- Each series' most unusual recent day, unless a holiday explains it. Columns as in Finding.
SELECT
    CASE
        WHEN mark = 'mistyped' THEN 'mistyped'
        WHEN actual < 0 THEN 'returns'
        WHEN actual > expected THEN 'high_day'
        ELSE 'low_day'
    END,
    store, product_group, date, date, actual, expected,
    -- A slip of the finger must not outrank everything else by its size.
    least(abs(actual - expected), expected * $periods) AS at_stake
FROM history
WHERE date > $since AND mark IN ('unusual', 'mistyped', 'return') AND (event IS NULL OR mark <> 'unusual')
    AND abs(actual - expected) >= 0.3 * expected
QUALIFY row_number() OVER (PARTITION BY store, product_group ORDER BY at_stake DESC, date DESC) = 1
