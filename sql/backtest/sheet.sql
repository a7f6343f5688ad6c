-- The scratch tables of one backtest. Those that end in _made are created from the result tables' own rows.

CREATE TABLE sales (store VARCHAR, product_group VARCHAR, date DATE, quantity DOUBLE);

CREATE TABLE article_sales (
    store VARCHAR, product_group VARCHAR, article VARCHAR, date DATE, quantity DOUBLE, shows_demand BOOLEAN
);

-- For each article, variant and origin. Bounded are the cases in which the bounds or the sales were above zero.
CREATE TABLE article_sums (
    variant VARCHAR, store VARCHAR, product_group VARCHAR, article VARCHAR,
    cases INTEGER, sales DOUBLE, base DOUBLE, missed DOUBLE, excess DOUBLE, naive_missed DOUBLE,
    bounded INTEGER, above_80 INTEGER, above_95 INTEGER
);

-- After known_until a date without a row is not yet known; before, it sold nothing.
CREATE TABLE series (store VARCHAR, product_group VARCHAR, first_date DATE, known_until DATE);

-- The dates forecast from each origin, the date that the naive forecast copies, and the band of the horizon.
CREATE TABLE targets (origin DATE, date DATE, ahead INTEGER, naive_date DATE, band VARCHAR);

-- The slack is for rounding: a constant series meets its own bounds exactly.
CREATE MACRO at_most(amount, ceiling) AS amount <= ceiling + 1e-9 * abs(ceiling);
CREATE MACRO inside(amount, floor, ceiling) AS at_most(floor, amount) AND at_most(amount, ceiling);
