-- Forecasts not to rely on, for one reason each. Columns as in Finding.
WITH reaches AS (
    SELECT store, product_group, max(date) AS last_date FROM forecasts GROUP BY ALL
),
doubts AS (
    SELECT
        store, product_group, as_of, outlook.forecast, outlook.start_date, outlook.end_date, last_date,
        (upper_80 - lower_80) / 2 AS uncertainty,
        wape, track_summary.naive_wape,
        CASE
            WHEN as_of <= $since THEN 'outdated'
            WHEN last_date < (SELECT date FROM steps WHERE step = $periods) THEN 'cut_short'
            WHEN status = 'new' THEN 'short_history'
            WHEN status = 'regular' AND fallback_reason IS NOT NULL THEN 'stand_in'
            WHEN status = 'regular' AND periods >= 2 * $periods AND wape > 0.3 AND wape > 1.25 * track_summary.naive_wape
                THEN 'poor_record'
        END AS doubt
    FROM series
    JOIN reaches USING (store, product_group)
    JOIN outlook USING (store, product_group)
    LEFT JOIN track_summary USING (store, product_group)
    WHERE outlook.forecast > 0
),
beginnings AS (
    SELECT store, product_group, min(date) AS first_sale
    FROM history SEMI JOIN (FROM series WHERE status = 'new') USING (store, product_group)
    WHERE date > $quiet_since AND actual > 0
    GROUP BY ALL
)
SELECT
    doubt, store, product_group,
    CASE doubt
        WHEN 'outdated' THEN as_of
        WHEN 'cut_short' THEN last_date
        WHEN 'short_history' THEN coalesce(first_sale, as_of)
        ELSE start_date
    END,
    end_date,
    -- For a poor record, observed is what the naive forecast would miss, and at_stake what ours would miss beyond that.
    CASE doubt WHEN 'poor_record' THEN naive_wape * forecast ELSE forecast END,
    forecast,
    CASE doubt
        WHEN 'poor_record' THEN (wape - naive_wape) * forecast
        WHEN 'cut_short' THEN forecast
        ELSE coalesce(uncertainty, 0)
    END
FROM doubts LEFT JOIN beginnings USING (store, product_group)
WHERE doubt IS NOT NULL
