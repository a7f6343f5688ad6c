-- What whole runs learnt of the chain. What each column means is declared in forecasting/tables/run.py.

CREATE TABLE chain_models (
    "key" VARCHAR,
    "model" BLOB,
    "run_id" VARCHAR
);
