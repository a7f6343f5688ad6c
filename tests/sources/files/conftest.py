import pytest

from forecasting.errors import InputError
from tests.support.sales_files import read_sales


@pytest.fixture
def saved(tmp_path):
    def save(content, name="sales.csv", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def refusal():
    def message(location, columns=None, **format):
        with pytest.raises(InputError) as caught:
            read_sales(location, columns, **format)
        return str(caught.value)

    return message
