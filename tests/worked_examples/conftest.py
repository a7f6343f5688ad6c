"""Figures from textbooks and papers. A test gets the case of cases.json that it is named after."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

CASES = json.loads(Path(__file__).with_name("cases.json").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Case:
    source: str
    input: dict
    expected: dict
    tolerance: dict

    def __getitem__(self, name):
        value = self.input[name]
        return np.array(value) if isinstance(value, list) else value

    def check(self, **found):
        for name, value in found.items():
            np.testing.assert_allclose(value, self.expected[name], rtol=0, atol=self.tolerance[name], err_msg=name)


@pytest.fixture
def case(request):
    return Case(**CASES[request.function.__name__.removeprefix("test_")])
