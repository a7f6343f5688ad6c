-- Recent days without data or without stock, and series that have lately stopped selling. Columns as in Finding.
WITH days AS (
    SELECT
        *,
        max(date) FILTER (mark IS NULL OR mark NOT IN ('closed', 'missing', 'stock_out')) OVER series AS last_sold,
        -- A gap that is still open is told from its start, however long ago.
        date > coalesce(last_sold, $as_of) AS open
    FROM history
    WHERE date > $quiet_since
    WINDOW series AS (PARTITION BY store, product_group)
),
gaps AS (
    SELECT
        store, product_group, mark,
        bool_or(open) AS still_open,
        min(date) FILTER (open) AS opened,
        count(*) FILTER (open) AS open_periods,
        sum(expected) FILTER (open) AS open_usual,
        min(date) AS start_date, max(date) AS end_date, count(*) AS periods, sum(expected) AS usual
    FROM days
    WHERE mark IN ('missing', 'stock_out') AND (date > $since OR open)
    GROUP BY ALL
)
SELECT
    CASE WHEN mark = 'missing' THEN 'missing' WHEN still_open THEN 'out_of_stock' ELSE 'was_out_of_stock' END,
    store, product_group,
    coalesce(opened, gaps.start_date), gaps.end_date,
    0,
    coalesce(open_usual, usual, 0) AS lost,
    -- While the shelf is empty, the coming sales are at stake too.
    lost + CASE WHEN mark = 'stock_out' AND still_open THEN coalesce(forecast, 0) ELSE 0 END,
    CASE WHEN still_open THEN open_periods ELSE periods END
FROM gaps LEFT JOIN outlook USING (store, product_group)

UNION ALL

SELECT
    'gone_quiet', store, product_group, last_sale, $as_of,
    0,
    avg(actual) AS usual,
    usual * $periods,
    1
FROM series JOIN days USING (store, product_group)
WHERE status IN ('delisted', 'store_closed') AND date <= last_sale AND mark IS DISTINCT FROM 'closed'
GROUP BY ALL
HAVING usual > 0
