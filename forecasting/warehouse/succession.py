"""What a new run would do to the published snapshot."""

from ..errors import InputError
from ..frequency import Frequency
from ..sources.chain import Chain, Note
from ..sources.checks.remarks import some
from .archive import Archive
from .files import ARCHIVE_FILE, READERS_FILE
from .queries import query
from .runs import Run

_OPTIONAL = {
    "articles": ("forecasts of articles", "They need --articles, or articles = true."),
    "orders": ("orders", "Orders need stock and terms."),
}


def check_fits(archive: Archive, run: Run, chain: Chain) -> None:
    """Refuses a run that would leave the snapshot short of series, or with periods that cannot be added up."""
    newest = archive.connection.execute(
        "SELECT as_of, frequency, dated_by FROM runs WHERE status = 'completed' ORDER BY as_of DESC, started_at DESC"
    ).fetchone()
    if newest is None:
        if run.selection and (archive.out / READERS_FILE).exists():
            raise InputError(
                f"{ARCHIVE_FILE} in {archive.out} lacks the runs behind {READERS_FILE}, so this rerun would drop all "
                "other series. Restore the archive, or run the whole chain first."
            )
        return
    as_of, frequency = newest[0], Frequency(*newest[1:])
    same_grid = frequency == chain.frequency and (frequency.unit != "week" or (as_of - chain.as_of).days % 7 == 0)
    if not same_grid and (run.selection or chain.as_of < as_of):
        raise InputError(
            f"{archive.out} holds forecasts by {frequency.unit} as of {as_of}. This run's, by {chain.frequency.unit} "
            f"as of {chain.as_of}, fall on other dates and cannot stand beside them. Choose another folder with --out."
        )


def succession_notes(archive: Archive, run: Run, chain: Chain) -> list[Note]:
    """Call it when the run's series are written and its row in `runs` is not."""
    notes = _uneven_ends(archive, run, chain) if run.selection else _withdrawn_series(archive, run, chain)
    return notes + _withdrawn_rows(archive, run, chain)


def _withdrawn_rows(archive: Archive, run: Run, chain: Chain) -> list[Note]:
    """A series shows the rows of one run, so one that makes no orders takes the earlier ones off the lists."""
    notes = []
    for name, (what, advice) in _OPTIONAL.items():
        stores = archive.connection.execute(
            f"""
            WITH replaced AS (
                FROM ({query("archive/current")})
                SEMI JOIN (FROM series WHERE run_id = $run_id) USING (store, product_group)
                WHERE as_of <= $as_of
            )
            SELECT store FROM {name} SEMI JOIN replaced USING (store, product_group, run_id)
            EXCEPT SELECT store FROM {name} WHERE run_id = $run_id
            ORDER BY store
            """,
            {"run_id": run.id, "as_of": chain.as_of},
        ).fetchall()
        if stores:
            where = some([store for (store,) in stores])
            message = f"This run made no {what} for {where}, so the earlier ones are withdrawn. {advice}"
            notes.append(Note(f"withdrawn_{name}", message))
    return notes


def _withdrawn_series(archive: Archive, run: Run, chain: Chain) -> list[Note]:
    gone = archive.connection.execute(
        f"""
        SELECT store || ' / ' || product_group FROM ({query("archive/current")})
        ANTI JOIN (FROM series WHERE run_id = ?) USING (store, product_group)
        WHERE as_of <= ? ORDER BY store, product_group
        """,
        [run.id, chain.as_of],
    ).fetchall()
    names = some([name for (name,) in gone])
    message = f"No longer in the source, and withdrawn from the forecasts: {names}."
    return [Note("withdrawn_series", message)] if gone else []


def _uneven_ends(archive: Archive, run: Run, chain: Chain) -> list[Note]:
    """Totals add up whatever forecasts there are, so they fall short where a rerun ends on another date."""
    first, last = archive.connection.execute(
        f"""
        WITH published AS (
            SELECT DISTINCT run_id FROM ({query("archive/current")})
            WHERE as_of > $as_of OR (store, product_group) NOT IN (
                SELECT (store, product_group) FROM series WHERE run_id = $run_id
            )
            UNION SELECT $run_id WHERE $as_of >= (SELECT max(as_of) FROM runs WHERE status = 'completed')
        )
        SELECT min(last_date), max(last_date) FROM (
            SELECT max(date) AS last_date FROM forecasts SEMI JOIN published USING (run_id) GROUP BY run_id
        )
        """,
        {"run_id": run.id, "as_of": chain.as_of},
    ).fetchall()[0]
    message = (
        f"Some published forecasts end on {first} and others on {last}, so totals after {first} are too low. "
        "A run of the whole chain evens them out."
    )
    return [Note("uneven_forecasts", message)] if first != last else []
