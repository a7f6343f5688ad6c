import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
SETUPTOOLS = PROJECT["tool"]["setuptools"]


def source_files():
    for package, folder in SETUPTOOLS["package-dir"].items():
        for path in (ROOT / folder).rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts:
                yield package, path.relative_to(ROOT / folder)


def test_every_folder_of_code_is_a_package():
    files = {(package, path) for package, path in source_files() if path.suffix == ".py"}
    assert {(package, path.with_name("__init__.py")) for package, path in files} <= files


def test_every_data_file_goes_into_the_wheel():
    patterns = [pattern.removeprefix("**/") for pattern in SETUPTOOLS["package-data"]["*"]]
    assert [path for _, path in source_files() if not any(map(path.match, ["*.py", *patterns]))] == []


def test_every_dependency_is_pinned():
    project = PROJECT["project"]
    wanted = [
        *project["dependencies"],
        *(line for extra in project["optional-dependencies"].values() for line in extra),
    ]
    pinned = {line.partition("==")[0] for line in (ROOT / "constraints.txt").read_text().splitlines()}
    assert {re.match(r"[\w.-]+", line)[0].lower() for line in wanted} - pinned == {"shelfcast"}
