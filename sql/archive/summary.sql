-- The figures that close a run.
WITH own AS (
    FROM series WHERE run_id = $run_id
),
accuracy AS (
    SELECT
        sum(abs(actual - forecast)) / nullif(sum(abs(actual)), 0) AS wape,
        sum(abs(actual - naive)) / nullif(sum(abs(actual)), 0) AS naive_wape,
        nullif(count(DISTINCT date), 0) AS holdout
    FROM holdout
    WHERE run_id = $run_id AND actual IS NOT NULL AND naive IS NOT NULL
)
SELECT
    as_of, frequency AS unit, series_count AS series,
    (SELECT count(DISTINCT store) FROM own) AS stores,
    (SELECT count(DISTINCT date) FROM forecasts WHERE run_id = $run_id) AS horizon,
    (SELECT count(*) FROM ({current}) WHERE run_id = $run_id) AS published,
    holdout, wape, naive_wape
FROM runs, accuracy
WHERE run_id = $run_id
