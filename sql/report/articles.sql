-- A store's articles, the best sellers first, each with its coming dates in lists and with its order.
WITH coming AS (
    SELECT
        product_group, article,
        list(date ORDER BY date) AS dates,
        list(closed ORDER BY date) AS closed,
        list(own.forecast ORDER BY date) AS forecast,
        list(own.lower_80 ORDER BY date) AS lower_80,
        list(own.upper_80 ORDER BY date) AS upper_80
    FROM article_forecasts AS own JOIN forecasts USING (store, product_group, date)
    WHERE store = $store AND {chosen}
    GROUP BY ALL
)
SELECT
    articles.* EXCLUDE (recent_sales, run_id) REPLACE (coalesce(unit, $unit::VARCHAR) AS unit),
    coalesce(name, article) AS title, as_of, order_date, quantity, reason,
    {lists}
FROM articles
JOIN series USING (store, product_group)
LEFT JOIN coming USING (product_group, article)
LEFT JOIN (FROM orders WHERE store = $store) USING (store, product_group, article)
WHERE store = $store AND {chosen}
ORDER BY week_forecast DESC, product_group, article
