"""Copy one file of a Python package to standard output: `python pip_fetch.py PROJECT FILENAME`.

`pip download` would run a source distribution's setup.py. This borrows only pip's finder and session, so that the
user's index, proxy and certificates apply. They are private to pip, and importing them patches logging and distutils,
which is why this is a script with a process of its own.
"""

import sys
from typing import Any


def main(project: str, filename: str) -> None:
    from pip._internal.commands import create_command

    command: Any = create_command("download")
    options, _ = command.parse_args([])
    with command.main_context():
        session = command.get_default_session(options)
        finder = command._build_package_finder(options, session, ignore_requires_python=True)
        links = [found.link for found in finder.find_all_candidates(project) if found.link.filename == filename]
        if not links:
            sys.exit("pip's index does not have it, or cannot be reached")
        response = session.get(links[0].url_without_fragment, headers={"Accept-Encoding": "identity"})
        response.raise_for_status()
        sys.stdout.buffer.write(response.content)


if __name__ == "__main__":
    main(*sys.argv[1:])
