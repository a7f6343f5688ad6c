-- Scores a batch's article forecasts as they come, since a large chain's are too many to keep.
INSERT INTO article_sums
WITH store_sales AS (
    FROM article_sales WHERE store = $store
),
outcomes AS (
    SELECT made.*, coalesce(sold.quantity, 0) AS actual, greatest(coalesce(copied.quantity, 0), 0) AS naive
    FROM new_rows AS made
    JOIN targets ON targets.origin = $origin AND targets.date = made.date
    JOIN series USING (store, product_group)
    LEFT JOIN store_sales AS sold
        ON (sold.product_group, sold.article, sold.date) = (made.product_group, made.article, made.date)
    LEFT JOIN store_sales AS copied
        ON (copied.product_group, copied.article) = (made.product_group, made.article)
        AND copied.date = if(targets.naive_date >= series.first_date, targets.naive_date, $origin)
    WHERE made.date <= series.known_until AND coalesce(sold.shows_demand, true)
)
SELECT
    $variant, store, product_group, article,
    count(*), sum(actual), sum(abs(actual)), sum(abs(forecast - actual)), sum(forecast - actual), sum(abs(naive - actual)),
    count(*) FILTER (upper_95 > 0 OR actual > 0),
    count(*) FILTER (NOT at_most(actual, upper_80)),
    count(*) FILTER (NOT at_most(actual, upper_95))
FROM outcomes
GROUP BY store, product_group, article
