-- The rows of backtest_scores.
WITH errors AS (
    SELECT
        variant,
        CASE
            WHEN store IS NOT NULL THEN 'store'
            WHEN product_group IS NOT NULL THEN 'group'
            WHEN band IS NOT NULL THEN 'horizon'
            WHEN origin IS NOT NULL THEN 'origin'
            ELSE 'all'
        END AS breakdown,
        coalesce(store, product_group, band, origin::VARCHAR) AS item,
        min(ahead) AS first_ahead,
        count(*) AS cases,
        sum(actual) AS sales,
        nullif(sum(abs(actual)), 0) AS base,
        avg(abs(forecast - actual)) AS mae,
        sum(forecast - actual) AS excess,
        avg(abs(naive - actual)) AS naive_mae,
        sum(naive - actual) AS naive_excess,
        -- A day that was known to be shut would flatter the bounds.
        avg(inside(actual, lower_80, upper_80)::INTEGER) FILTER (upper_95 > 0 OR actual > 0) AS held_80,
        avg(inside(actual, lower_95, upper_95)::INTEGER) FILTER (upper_95 > 0 OR actual > 0) AS held_95,
        avg((fallback_reason IS NOT NULL)::INTEGER) AS fallbacks
    FROM outcomes
    WHERE actual IS NOT NULL
    GROUP BY variant, GROUPING SETS ((), store, product_group, band, origin)
),
covers AS (
    SELECT
        variant,
        CASE
            WHEN store IS NOT NULL THEN 'store'
            WHEN product_group IS NOT NULL THEN 'group'
            WHEN origin IS NOT NULL THEN 'origin'
            ELSE 'all'
        END AS breakdown,
        coalesce(store, product_group, origin::VARCHAR) AS item,
        avg(at_most(actual, cover)::INTEGER) AS cover_held
    FROM cover_outcomes
    GROUP BY variant, GROUPING SETS ((), store, product_group, origin)
)
SELECT
    errors.variant, errors.breakdown, errors.item, cases, sales,
    mae, mae * cases / base AS wape, excess / base AS bias,
    naive_mae, naive_mae * cases / base AS naive_wape, naive_excess / base AS naive_bias,
    held_80, held_95, cover_held, fallbacks
FROM errors
LEFT JOIN covers
    ON (covers.variant, covers.breakdown) = (errors.variant, errors.breakdown)
    AND covers.item IS NOT DISTINCT FROM errors.item
ORDER BY errors.breakdown, if(errors.breakdown = 'horizon', first_ahead, 0), errors.item, errors.variant
