import random

import pytest

from forecasting.errors import InputError
from tests.support.sales_files import KINDS, read_sales, write_random_sales

SPLINTERS = [b'"', b",", b";", b"\n", b"\0", b"\xff\xfe", b"9999", b"Total", b"-", b"1e999", b"\xd0", b" " * 300]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(120))
def test_a_random_table_in_a_random_form_reads_back(tmp_path, seed):
    location, sales = write_random_sales(tmp_path, seed)
    read = read_sales(location)
    assert read.sales == sales
    pinned = read_sales(location, read.findings.columns, **read.findings.format.model_dump())
    assert pinned.sales == sales


def damaged(data, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(min(len(data), rng.choice([60, 600, len(data)])) + 1)
        end = at + rng.randint(1, 40)
        data = rng.choice(
            [
                data[:at],
                data[at:],
                data[:at] + data[end:],
                data[:end] + data[at:],
                data[:at] + rng.randbytes(1) + data[at + 1 :],
                data[:at] + rng.choice(SPLINTERS) + data[at:],
                data[:at] + rng.choice(SPLINTERS) + data[at:],
            ]
        )
    return data


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(200))
def test_a_damaged_file_gives_a_table_or_a_clear_error(tmp_path, seed):
    location, _ = write_random_sales(tmp_path, seed)
    path = min(tmp_path.iterdir())
    path.write_bytes(damaged(path.read_bytes(), random.Random(seed)))
    try:
        read = read_sales(location)
    except InputError as error:
        assert "sales 0." in str(error)
        assert len(str(error)) < 1200
    else:
        assert set(read.findings.roles) <= set(KINDS)
        assert len(read.frame) == read.findings.rows > 0
        assert read.frame["date"].dt.year.between(1800, 2199).all()
        assert (read.frame["quantity"].dropna().abs() < 1e15).all()
