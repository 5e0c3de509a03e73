"""A pool of worker processes that is safe to start from a library.

`multiprocessing` does not fit. On macOS and Windows it runs the caller's main script again in each
worker, and its workers outlive a parent that is killed. These workers are plain interpreters that
read tasks from a pipe, and exit the moment that it closes.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, Self, TypeVar, cast

from cis2gtfs.base.language import Text
from cis2gtfs.base.streams import reopen_standard_error
from cis2gtfs.errors import ConversionError

T = TypeVar("T")
R = TypeVar("R")

_START = "import sys; sys.path[:] = sys.argv[1:]; from cis2gtfs.base.workers import serve; serve()"
# Further workers cost memory and gain nothing: the main process cannot keep up with them.
_MOST_BY_DEFAULT = 16
# numpy, polars and gtfs-guru would otherwise start a thread for each core in every worker.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "POLARS_MAX_THREADS": "1", "RAYON_NUM_THREADS": "1"}


class WorkerDied(ConversionError):
    """A worker ended without an answer. That is no fault of the file that it was reading."""


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_BY_DEFAULT)


def in_order(tasks: Iterable[Future[R]], window: int) -> Iterator[R]:
    """Give the results in order. At most `window` tasks are drawn before the first is awaited."""
    pending: deque[Future[R]] = deque()
    for task in tasks:
        pending.append(task)
        if len(pending) >= window:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def in_own_process(function: Callable[..., R], *arguments: object) -> R:
    """Run a function in a new process, which gives all its memory back when it ends."""
    with Pool(1) as pool:
        return pool.submit(function, *arguments).result()


class Pool:
    """Runs module-level functions in up to `size` processes. With a size of 0 it runs them here.

    With `one_task_each`, a process ends after its task, and so gives back the memory that large
    libraries would keep.
    """

    def __init__(self, size: int, one_task_each: bool = False) -> None:
        self.size = size if sys.executable and not getattr(sys, "frozen", False) else 0
        self._one_task_each = one_task_each
        # Each thread feeds one process.
        self._threads = ThreadPoolExecutor(max(size, 1))
        self._own = threading.local()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._closed = True
            for process in self._processes:
                process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            _close(process)

    def submit(self, function: Callable[..., R], *arguments: object) -> Future[R]:
        if self.size:
            return self._threads.submit(self._call, function, arguments)
        future: Future[R] = Future()
        future.set_result(function(*arguments))
        return future

    def map(self, function: Callable[[T], R], items: Iterable[T], ahead: int = 2) -> Iterator[R]:
        """Give the results in order, with at most `ahead` tasks per worker under way or unread."""
        return in_order((self.submit(function, item) for item in items), self.size * ahead)

    def _start(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise OSError("the pool is closed")
            # In a group of its own, a worker never sees Ctrl-C: the parent ends it.
            process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=_ONE_THREAD | dict(os.environ),
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            self._processes.append(process)
        _widen(process.stdin, process.stdout)
        return process

    def _call(self, function: Callable[..., R], arguments: tuple[object, ...]) -> R:
        try:
            process = vars(self._own).pop("process", None) or self._start()
            result, error = _ask(process, function, arguments)
        except (OSError, EOFError):
            raise WorkerDied(
                Text(
                    "A worker process died, perhaps for lack of memory. Run again, or use --jobs 1."
                )
            ) from None
        if self._one_task_each:
            _close(process)
        else:
            self._own.process = process
        if error is not None:
            raise error
        return cast(R, result)


def _ask(process: subprocess.Popen[bytes], function: object, arguments: object) -> Any:
    """Have a worker run a function. Returns its result and its error, one of which is None."""
    assert process.stdin and process.stdout
    _send(process.stdin, (function, arguments))
    return pickle.loads(_receive(process.stdout))


def _close(process: subprocess.Popen[bytes]) -> None:
    """Close a worker's pipes, which ends it, and wait for that."""
    with suppress(OSError), process:
        pass


def _widen(*pipes: IO[bytes] | None) -> None:
    """While the main thread computes, each pipeful waits 5 ms for the interpreter."""
    if sys.platform == "linux":
        import fcntl

        for pipe in filter(None, pipes):
            with suppress(OSError, ValueError):  # Past the user's quota, or closed already.
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)


def _send(pipe: IO[bytes], value: object) -> None:
    data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    pipe.write(len(data).to_bytes(8))
    pipe.write(data)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    size = int.from_bytes(pipe.read(8))
    data = pipe.read(size)
    if not size or len(data) < size:
        raise EOFError
    return data


def serve() -> None:
    """The main loop of a worker."""
    reopen_standard_error()
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # On Windows, importing numpy hangs while another thread waits on standard input.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)  # Whatever a library prints must not enter the pipe.
    tasks: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                tasks.put(_receive(requests))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    gc.set_threshold(100_000)
    while True:
        reply: tuple[Any, Exception | None]
        try:
            function, arguments = pickle.loads(tasks.get())
            reply = function(*arguments), None
        except Exception as error:
            error.add_note(traceback.format_exc())
            reply = None, error
        try:
            _send(replies, reply)
        except OSError:
            os._exit(0)
