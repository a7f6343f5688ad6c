-- Whether an earlier snapshot's track record still holds for the series that stay: it ends on the same day, no run
-- that it could draw on has come, and none that it drew on has gone.
SELECT
    newest = (SELECT max(as_of) FROM series)
    AND NOT EXISTS (FROM archive.runs ANTI JOIN runs USING (run_id) WHERE status = 'completed' AND as_of < newest)
    AND NOT EXISTS (FROM track_record ANTI JOIN archive.runs USING (run_id))
FROM (SELECT max(as_of) AS newest FROM archive.runs SEMI JOIN shown USING (run_id))
