"""Long calls into the libraries, which Ctrl-C can stop."""

from __future__ import annotations

import contextvars
import threading
from concurrent.futures import Future
from typing import Callable, TypeVar

from . import _native
from ._text import whole_number

Result = TypeVar("Result")
MOST_THREADS = 4096


def interruptibly(work: Callable[[_native.Control], Result], threads: int | None = None) -> Result:
    """Runs the work on a thread of its own, while this one stays free to take a signal.

    An interrupt returns at once; the work ends at its next step.
    """
    count = 0 if threads is None else whole_number(threads, "threads", 1, MOST_THREADS)
    control = _native.Control(count)
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work(control))
        except BaseException as error:
            outcome.set_exception(error)
        finally:
            _native.release_caches_of_thread()

    worker = threading.Thread(target=contextvars.copy_context().run, args=(run,), name="balfem")
    try:
        worker.start()
        outcome.exception()
    except BaseException:
        control.stop()
        raise
    worker.join()
    return outcome.result()
