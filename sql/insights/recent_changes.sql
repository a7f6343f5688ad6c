-- Each series' last change point, if it is recent, with the ordinary days to check it on: those that holidays and
-- drivers moved little, and less what they did. A series too young to have a last year gets that of its group.
WITH points AS MATERIALIZED (
    SELECT store, product_group, date AS start_date, kind, sign(size) AS direction, -step AS age, first_date
    FROM change_points JOIN steps USING (date) JOIN series USING (store, product_group)
    QUALIFY row_number() OVER (PARTITION BY store, product_group ORDER BY date DESC) = 1
        AND age < if(kind = 'level', $step_age, $turn_age)
),
ordinary AS NOT MATERIALIZED (
    SELECT store, product_group, -step AS age, actual / (1 + coalesce(effect, 0)) AS sales
    FROM history JOIN steps USING (date)
    WHERE date > $earliest AND actual IS NOT NULL AND abs(coalesce(effect, 0)) < 0.3
        AND (mark IS NULL OR mark IN ('unusual', 'new_store', 'slow_seller'))
),
own AS (
    SELECT store, product_group, list(age) AS ages, list(sales) AS sales
    FROM ordinary SEMI JOIN points USING (store, product_group)
    GROUP BY ALL
),
elders AS (
    FROM series SEMI JOIN (FROM points WHERE first_date > $earliest) USING (product_group) WHERE first_date <= $earliest
),
peers AS (
    SELECT product_group, list(age) AS ages, list(sales) AS sales
    FROM (
        SELECT product_group, age, avg(sales) AS sales
        FROM ordinary SEMI JOIN elders USING (store, product_group)
        GROUP BY ALL
    )
    GROUP BY ALL
)
SELECT
    store, product_group, start_date, kind, direction, age,
    own.ages, own.sales, coalesce(peers.ages, []), coalesce(peers.sales, [])
FROM points JOIN own USING (store, product_group) LEFT JOIN peers USING (product_group)
