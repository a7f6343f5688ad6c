"""The shelfcast command. Each command is one file, imported only when it is called."""

import gc
import os
import shlex
import sys
from collections.abc import Sequence
from typing import NoReturn

from cyclopts import App, CycloptsError, Parameter

from forecasting.errors import InputError, ShelfcastError

from ..terminal import complain, silence_stdout

COMMANDS = {
    "demo": "Make a sample chain, forecast it and say what to open.",
    "init": "Look at a source and write a commented config for it.",
    "check": "Say what was understood of a source, and what looks wrong.",
    "run": "Forecast every store and group, and publish the results.",
    "schedule": "Serve the nightly run.",
    "backtest": "Measure accuracy on past origins.",
    "analyze": "Take one series through the classical steps.",
    "show": "Print today's order and the coming week.",
    "runs": "List the archived runs.",
    "report": "Write the managers' page.",
    "export": "Write the results as a workbook, CSV or Parquet, or into a database.",
    "publish": "Rebuild the readers' file from the archive.",
}

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main() -> NoReturn:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # more only spin, and take the workers' cores
    gc.set_threshold(50_000)  # importing the numerics makes many objects and no garbage
    status = invoke(sys.argv[1:])
    gc.freeze()  # nor need they be searched at exit
    sys.exit(status)


def invoke(arguments: Sequence[str]) -> int:
    """Carry out one command line and return its exit status."""
    try:
        _app()(list(arguments), print_error=False, exit_on_error=False)
        sys.stdout.flush()
    except CycloptsError as error:
        command = f" {arguments[0]}" if arguments and arguments[0] in COMMANDS else ""
        complain(f"{error} See shelfcast{command} --help.")
        return BAD_INPUT
    except ShelfcastError as error:
        complain(_with_command(error, arguments))
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except BrokenPipeError:  # as in `shelfcast runs | head`
        silence_stdout()
    except KeyboardInterrupt:
        complain("Interrupted.")
        return INTERRUPTED
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        hint = "" if isinstance(error, OSError) else " (PYTHONDEVMODE=1 shows the traceback, for a bug report.)"
        complain(f"{type(error).__name__}: {error}{hint}")
        return FAILED
    return DONE


def _with_command(error: ShelfcastError, arguments: Sequence[str]) -> str:
    """The message, and the command that answers its open questions about a source."""
    if not (flags := getattr(error, "flags", ())):
        return str(error)
    from forecasting.settings.source import without_password

    lead = "\n\nIf those answers are right:\n  " if "\n" in str(error) else " If the likeliest is right: "
    return f"{error}{lead}{shlex.join(['shelfcast', *map(without_password, arguments), *flags])}"


def _app() -> App:
    app = App(
        name="shelfcast",
        help="Demand forecasts for every store and product group of a retail chain.",
        help_format="plaintext",
        version=_version,
        default_parameter=Parameter(negative=(), show_default=False),
        result_action="return_none",
        suppress_keyboard_interrupt=False,
    )
    for position, (name, summary) in enumerate(COMMANDS.items()):
        app.command(f"{__name__}.{name}:{name}", name=name, help=summary, sort_key=position)
    return app


def _version() -> str:
    from importlib.metadata import version

    return version("shelfcast")
