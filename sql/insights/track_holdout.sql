-- The holdout stands in for each series that no earlier run can be checked on.
INSERT INTO track_record BY NAME
WITH starts AS (
    SELECT store, product_group, min(date) AS start_date FROM holdout GROUP BY ALL
),
origins AS (
    SELECT store, product_group, max(date) AS as_of
    FROM history JOIN starts USING (store, product_group)
    WHERE date < start_date
    GROUP BY ALL
)
SELECT holdout.*, as_of, 'holdout' AS basis
FROM holdout
JOIN origins USING (store, product_group)
ANTI JOIN track_record USING (store, product_group)
WHERE actual IS NOT NULL AND naive IS NOT NULL
ORDER BY store, product_group, date
