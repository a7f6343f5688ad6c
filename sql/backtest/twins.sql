-- The sets of variants whose forecasts, bounds and cover are all the same.
WITH fingerprints AS (
    SELECT variant, hash(origin, store, product_group, date, forecast, lower_80, upper_80, lower_95, upper_95) AS mark
    FROM forecasts_made
    UNION ALL
    SELECT variant, hash(origin, store, product_group, cover) FROM cover_made
)
SELECT list(variant ORDER BY variant) AS variants
FROM (SELECT variant, sum(mark) AS mark FROM fingerprints GROUP BY variant)
GROUP BY mark
HAVING count(*) > 1
ORDER BY variants
