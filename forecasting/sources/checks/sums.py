"""A store or group that is really the sum of the others, whatever its name."""

from duckdb import DuckDBPyConnection

from ..chain import Note
from ..workspace.scratch import one_row

_FEWEST_VALUES = 3  # fewer could agree by chance, as in made-up sales that never change


def sum_notes(connection: DuckDBPyConnection, key: str) -> tuple[Note, ...]:
    """Only a name with half of all sales can be one, so most sources are not looked at by date."""
    halves = f"""
        SELECT {key} FROM daily GROUP BY 1
        QUALIFY count(*) OVER () > 2 AND abs(2 * sum(quantity) / sum(sum(quantity)) OVER () - 1) < 0.01"""
    by_date = f"""
        SELECT avg((abs(whole - 2 * own) <= 0.001 * abs(own))::INT), count(DISTINCT own)
        FROM (SELECT sum(quantity) AS whole, coalesce(sum(quantity) FILTER ({key} = ?), 0) AS own
              FROM daily GROUP BY date)"""
    for (name,) in connection.execute(halves).fetchall():
        agreeing, values = one_row(connection, by_date, [name])
        if agreeing >= 0.9 and values >= _FEWEST_VALUES:
            message = (
                f"The {key.replace('_', ' ')} {name!r} sells as much as all the others together, date by date. If it "
                "is their sum, every total counts the sales twice: leave it out with source.filters."
            )
            return (Note("sum_of_others", message),)
    return ()
