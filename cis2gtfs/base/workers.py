"""A pool of worker processes that is safe to start from a library.

`multiprocessing` does not fit: on macOS and Windows it runs the caller's main script again in
each worker, and its workers outlive a parent that is killed. These workers are plain
interpreters that read tasks from a pipe and exit the moment that it closes.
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

from cis2gtfs.errors import ConversionError

T = TypeVar("T")
R = TypeVar("R")

_START = "import sys; sys.path[:] = sys.argv[1:]; from cis2gtfs.base.workers import serve; serve()"
# Further workers cost memory and gain nothing: the main process cannot keep up with them.
_MOST_BY_DEFAULT = 16
# Libraries would start a thread for each core, though other work has those.
_THREADS = "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_BY_DEFAULT)


def in_order(tasks: Iterable[Future[R]], window: int) -> Iterator[R]:
    """The results of tasks that start as they are drawn, `window` of them at a time."""
    pending: deque[Future[R]] = deque()
    for task in tasks:
        pending.append(task)
        if len(pending) >= window:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def in_own_process(function: Callable[..., R], *arguments: object) -> R:
    """Run a function in a new process, which gives all its memory back when it ends."""
    with Workers(2, aside=1) as workers:
        return workers.submit(function, *arguments).result()


class Workers:
    """Runs module-level functions in up to `jobs` processes, or here when `jobs` is 1.

    With `aside`, it uses that many, and each ends with its task: large libraries give their memory
    back in no other way.
    """

    def __init__(self, jobs: int, aside: int = 0) -> None:
        self.jobs = jobs if sys.executable and not getattr(sys, "frozen", False) else 1
        self._threads = ThreadPoolExecutor(aside or self.jobs)
        self._keeps_processes = not aside
        self._environment = dict.fromkeys(_THREADS, str(aside or 1))
        # By their thread, so each gets its tasks in order; or by the module they are prepared for.
        self._idle: dict[str, list[subprocess.Popen[bytes]]] = {}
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
            with suppress(OSError), process:  # Closes the pipes and waits.
                pass

    def submit(self, function: Callable[..., R], *arguments: object) -> Future[R]:
        if self.jobs > 1:
            return self._threads.submit(self._call, function, arguments)
        future: Future[R] = Future()
        future.set_result(function(*arguments))
        return future

    def prepare(self, function: Callable[..., object], *arguments: object) -> None:
        """Runs it in a process that then waits for a task from the same module."""
        if self.jobs > 1:
            self._threads.submit(self._call, function, arguments, True)

    def map(self, function: Callable[[T], R], items: Iterable[T], ahead: int = 2) -> Iterator[R]:
        """The results in order, with at most `ahead` tasks per worker under way or unread."""
        tasks = (self.submit(function, item) for item in items)
        return in_order(tasks, self.jobs * ahead if self.jobs > 1 else 1)

    def _start(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise OSError("the pool is closed")
            # In a group of its own, a worker never sees Ctrl-C: the parent ends it.
            process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=self._environment | dict(os.environ),
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            self._processes.append(process)
        _widen(process.stdin, process.stdout)
        return process

    def _call(
        self, function: Callable[..., R], arguments: tuple[object, ...], prepares: bool = False
    ) -> R:
        key = str(threading.get_ident()) if self._keeps_processes else function.__module__
        try:
            process = self._idle.setdefault(key, []).pop()
        except IndexError:
            process = None
        try:
            process = process or self._start()
            assert process.stdin and process.stdout
            _send(process.stdin, (function, arguments))
            result, error = pickle.loads(_receive(process.stdout))
        except (OSError, EOFError):
            raise ConversionError(
                "A worker process died, perhaps for lack of memory. Run again, or use --jobs 1."
            ) from None
        if self._keeps_processes or prepares:
            self._idle[key].append(process)
        else:
            with suppress(OSError), process:
                pass
        if error is not None:
            raise error
        return cast(R, result)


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
