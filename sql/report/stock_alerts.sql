-- A store's stock alerts with the names of their articles, the most at stake first.
SELECT stock_alerts.* EXCLUDE (run_id), coalesce(name, article, product_group) AS title
FROM stock_alerts LEFT JOIN (FROM articles WHERE store = $store) USING (store, product_group, article)
WHERE store = $store AND {chosen}
ORDER BY at_stake DESC, product_group, article, kind
