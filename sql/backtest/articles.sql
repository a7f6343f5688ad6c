-- The rows of backtest_articles.
SELECT
    variant, store, product_group, article,
    sum(cases)::INTEGER AS cases,
    sum(sales) AS sales,
    sum(missed) / sum(cases) AS mae,
    sum(missed) / nullif(sum(base), 0) AS wape,
    sum(excess) / nullif(sum(base), 0) AS bias,
    sum(naive_missed) / sum(cases) AS naive_mae,
    sum(naive_missed) / nullif(sum(base), 0) AS naive_wape,
    sum(above_80) / nullif(sum(bounded), 0) AS above_80,
    sum(above_95) / nullif(sum(bounded), 0) AS above_95
FROM article_sums
GROUP BY variant, GROUPING SETS ((), store, product_group, (store, product_group, article))
ORDER BY ALL
