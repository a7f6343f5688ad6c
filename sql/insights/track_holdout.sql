-- The holdout stands in for each series that no earlier run can be checked on.
INSERT INTO track_record BY NAME
WITH origins AS MATERIALIZED (
    SELECT store, product_group, min(step) - 1 AS step
    FROM holdout SEMI JOIN {untracked} USING (store, product_group) JOIN steps USING (date)
    ANTI JOIN track_record USING (store, product_group)
    GROUP BY ALL
)
SELECT holdout.*, steps.date AS as_of, 'holdout' AS basis
FROM holdout JOIN (origins JOIN steps USING (step)) USING (store, product_group)
WHERE actual IS NOT NULL AND naive IS NOT NULL
