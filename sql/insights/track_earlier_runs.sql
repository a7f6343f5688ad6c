-- Each recent day is set against the last forecast made before it, and the naive forecast of that same moment.
INSERT INTO track_record BY NAME
WITH known AS (
    SELECT
        store, product_group, date, actual,
        date_diff($unit, DATE '1900-01-01', date) % $season AS phase
    FROM history
    WHERE actual IS NOT NULL AND date > $earliest
),
made AS (
    SELECT forecasts.*, runs.as_of
    FROM archive.forecasts JOIN archive.runs USING (run_id)
    WHERE date > $since AND date <= $as_of AND frequency = $unit AND dated_by = $dated_by
    QUALIFY row_number() OVER (PARTITION BY store, product_group, date ORDER BY runs.as_of DESC, started_at DESC) = 1
),
compared AS (
    SELECT made.*, actual, phase FROM made JOIN known USING (store, product_group, date)
)
SELECT
    compared.* EXCLUDE (closed, phase),
    'earlier runs' AS basis,
    coalesce(same_phase.actual, latest.actual) AS naive
FROM compared
ASOF LEFT JOIN known AS same_phase
    ON same_phase.store = compared.store AND same_phase.product_group = compared.product_group
    AND same_phase.phase = compared.phase AND compared.as_of >= same_phase.date
ASOF JOIN known AS latest
    ON latest.store = compared.store AND latest.product_group = compared.product_group
    AND compared.as_of >= latest.date
ORDER BY compared.store, compared.product_group, compared.date
