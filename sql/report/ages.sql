-- How old the forecast of each series and store, and of all that are chosen, is. A late upload ages its own store's,
-- but not the whole chain's.
WITH known AS (
    SELECT store, product_group, max(date) AS last_known
    FROM history SEMI JOIN (FROM series WHERE store IN (SELECT store FROM notes)) USING (store, product_group)
    WHERE actual IS NOT NULL
    GROUP BY ALL
)
SELECT
    store, product_group,
    CASE
        WHEN grouping(store) = 1 AND len($stores::VARCHAR[]) = 0 THEN min(series.as_of)
        ELSE min(coalesce(last_known, series.as_of))
    END AS as_of,
    min(finished_at) AS made_at
FROM series JOIN runs USING (run_id) LEFT JOIN known USING (store, product_group)
WHERE {chosen}
GROUP BY ROLLUP (store, product_group)
