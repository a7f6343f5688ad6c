-- Each series' current run: the greatest as-of date, then the newest. A run of the whole chain supersedes all that
-- rank below it, also for series that it lacks; else a renamed store or group would count twice in the totals.
WITH ranked AS (
    SELECT run_id, selection, row_number() OVER (ORDER BY as_of DESC, started_at DESC, run_id) AS rank
    FROM archive.runs
    WHERE status = 'completed'
),
standing AS (
    FROM ranked WHERE rank <= coalesce((SELECT min(rank) FROM ranked WHERE selection IS NULL), rank)
)
SELECT store, product_group, arg_min(run_id, rank) AS run_id, max(as_of) AS as_of
FROM archive.series JOIN standing USING (run_id)
GROUP BY store, product_group
