-- Each recent day is set against the last forecast made before it, and the naive forecast of that same moment.
INSERT INTO track_record BY NAME
WITH earlier AS MATERIALIZED (
    SELECT run_id, as_of, step AS origin, started_at, selection
    FROM archive.runs JOIN steps ON steps.date = runs.as_of
    WHERE status = 'completed' AND step < 0 AND frequency = $unit AND dated_by = $dated_by
),
-- A run of the whole chain ends the reach of all before it. This spares reading most of the archive's forecasts.
wanted AS MATERIALIZED (
    SELECT run_id, as_of, started_at, origin, date, step
    FROM earlier AS own JOIN steps ON step > origin AND step > -$tracked AND step <= 0
    WHERE step <= (SELECT coalesce(min(origin), 0) FROM earlier WHERE selection IS NULL AND origin > own.origin)
),
made AS MATERIALIZED (
    SELECT
        forecasts.* EXCLUDE (closed), as_of, origin, step,
        step - $season * ceil((step - origin) / $season)::BIGINT AS same_phase
    FROM archive.forecasts SEMI JOIN {untracked} USING (store, product_group) JOIN wanted USING (run_id, date)
    QUALIFY row_number() OVER (PARTITION BY store, product_group, date ORDER BY as_of DESC, started_at DESC) = 1
),
sold AS MATERIALIZED (
    SELECT store, product_group, step, actual
    FROM history SEMI JOIN {untracked} USING (store, product_group) JOIN steps USING (date)
    WHERE actual IS NOT NULL AND step IN (SELECT DISTINCT unnest([step, same_phase, origin]) FROM made)
)
SELECT
    made.* EXCLUDE (origin, step, same_phase),
    'earlier runs' AS basis,
    sold.actual,
    greatest(coalesce(seasonal.actual, latest.actual), 0) AS naive
FROM made
JOIN sold USING (store, product_group, step)
LEFT JOIN sold AS seasonal
    ON seasonal.store = made.store AND seasonal.product_group = made.product_group AND seasonal.step = same_phase
LEFT JOIN sold AS latest
    ON latest.store = made.store AND latest.product_group = made.product_group AND latest.step = origin
WHERE coalesce(seasonal.actual, latest.actual) IS NOT NULL
