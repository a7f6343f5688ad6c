-- The runs that are current for no series, with their place among those of their kind: 1 for the newest.
-- Whole runs, reruns and failures are counted apart, so that a day of reruns does not push out the nightly ones.
WITH aged AS (
    SELECT run_id, row_number() OVER (PARTITION BY status, selection IS NULL ORDER BY started_at DESC) AS age
    FROM archive.runs
)
FROM aged ANTI JOIN ({current}) USING (run_id)
