-- A store's orders with the names of their articles. `first_date` does not depend on the suppliers or articles chosen.
SELECT
    orders.* EXCLUDE (run_id), coalesce(name, article, product_group) AS title, name, coalesce(unit, $unit::VARCHAR) AS unit,
    min(order_date) OVER () AS first_date
FROM orders LEFT JOIN (FROM articles WHERE store = $store) USING (store, product_group, article)
WHERE store = $store AND {chosen}
