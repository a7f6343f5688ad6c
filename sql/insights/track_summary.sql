INSERT INTO track_summary BY NAME
SELECT
    store, product_group,
    CASE WHEN min(basis) <> max(basis) THEN 'both' ELSE any_value(basis) END AS basis,
    min(date) AS start_date,
    max(date) AS end_date,
    count(DISTINCT date) AS periods,
    sum(actual) AS actual,
    sum(forecast) AS forecast,
    sum(abs(actual - forecast)) / nullif(sum(abs(actual)), 0) AS wape,
    sum(abs(actual - naive)) / nullif(sum(abs(actual)), 0) AS naive_wape,
    avg((actual BETWEEN lower_80 AND upper_80)::INTEGER) AS within_80
FROM track_record
GROUP BY CUBE (store, product_group)
HAVING count(*) > 0
ORDER BY store NULLS FIRST, product_group NULLS FIRST
