"""A child process that takes a share of a long analysis. Threads alone do not help: the matrices are too small.

`multiprocessing` would run the user's own script again in the child on Windows and macOS. This child is a plain
module, and ends when its pipe closes, however its parent ends.
"""

import gc
import importlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

Found = TypeVar("Found")


class SecondCore:
    def __init__(self, *, wanted: bool) -> None:
        self._free, self._child = threading.Lock(), None
        if wanted and (os.cpu_count() or 1) > 1:
            environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "VECLIB_MAXIMUM_THREADS": "1"}
            pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
            with suppress(OSError):
                self._child = subprocess.Popen([sys.executable, "-P", "-m", __name__], env=environment, **pipes)

    def call(self, work: Callable[..., Found], *given: Any) -> Found:
        """In the child if it is free. Otherwise here, as also if it fails, so that any error is raised here."""
        child = self._child
        if child and child.stdin and child.stdout and self._free.acquire(blocking=False):
            with suppress(OSError, EOFError, pickle.PickleError):
                pickle.dump((work, given), child.stdin)
                child.stdin.flush()
                found: Found = pickle.load(child.stdout)
                self._free.release()  # a child that has failed stays taken
                return found
        return work(*given)

    def close(self) -> None:
        if self._child:
            self._child.kill()
            with suppress(OSError):
                self._child.communicate()


if __name__ == "__main__":
    for module in ("monitor.analysis.updating", "monitor.arch.fused"):
        importlib.import_module(module)
    gc.freeze()  # so that no collection goes through the libraries
    with suppress(EOFError):
        while True:
            task, arguments = pickle.load(sys.stdin.buffer)
            pickle.dump(task(*arguments), sys.stdout.buffer)
            sys.stdout.buffer.flush()
