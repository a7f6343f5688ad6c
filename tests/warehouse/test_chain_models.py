from forecasting.settings import Settings
from forecasting.warehouse.archive import open_archive
from forecasting.warehouse.chain_models import store_model, stored_model
from forecasting.warehouse.recording import Run, begin_run, record_failure


def test_the_newest_few_are_kept_and_none_of_a_failed_run(tmp_path):
    with open_archive(tmp_path, create=True) as archive:
        for number, key in enumerate("abcdc"):
            run = Run(Settings())
            store_model(archive, run, key, bytes([0, number]))
            archive.connection.execute("INSERT INTO runs (run_id, started_at) VALUES (?, ?)", [run.id, run.started_at])
        begin_run(archive, [])
        store_model(archive, failed := Run(Settings()), "c", b"lost")
        record_failure(archive, failed, "It broke.")
        assert [stored_model(archive, key) for key in "abcd"] == [None, None, b"\0\4", b"\0\3"]
