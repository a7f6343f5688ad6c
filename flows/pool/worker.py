"""A worker process: it reads batches from standard input, and writes their tables to standard output."""

import gc
import os
import pickle
import sys
import time
from contextlib import suppress

PULSE_SECONDS = 0.25  # the least time between two heartbeats, since each one wakes the main process


def main() -> None:
    gc.set_threshold(50_000)  # importing the numerics makes many objects and no garbage
    # Whatever a library prints must not end up among the answers.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def answer(message: object) -> None:
        pickle.dump(message, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()

    last_heard = 0.0

    def heartbeat(group: str) -> None:
        nonlocal last_heard
        if time.monotonic() - last_heard >= PULSE_SECONDS:
            last_heard = time.monotonic()
            answer(group)

    try:
        from forecasting.pipeline.process import fallback_batch, process_batch
        from forecasting.pipeline.warm_up import warm_up

        warm_up()
    except Exception as error:
        return answer(f"{type(error).__name__}: {error}")
    answer(None)
    while True:
        batch, run_id, reason = pickle.load(sys.stdin.buffer)
        last_heard = time.monotonic()
        try:
            answer(fallback_batch(batch, run_id, reason) if reason else process_batch(batch, run_id, heartbeat))
        except Exception as error:
            answer(RuntimeError(f"{type(error).__name__}: {error}"))


if __name__ == "__main__":
    with suppress(EOFError, BrokenPipeError):
        main()
