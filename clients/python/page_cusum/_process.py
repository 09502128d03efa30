"""One process of the command answers every call. Its side of the talk is in src/cli/resident/."""

import atexit
import contextlib
import json
import os
import queue
import re
import shutil
import subprocess
import tempfile
import threading
from pathlib import Path
from typing import IO, Any, cast

from ._errors import CommandError, CommandNotFoundError

MIN_VERSION = (1, 2, 0)
HOW_TO_INSTALL = (
    "Install Node 20 or later, and run `npm ci` in a clone of page-cusum. Then set the environment variable "
    "PAGE_CUSUM to the clone's dist/cli.js, or put the command on the PATH with `npm link`."
)
# The time that the command gets to save its checkpoint when it is told to stop.
GRACE_SECONDS = 5
# A change in one of these calls for a new process.
SETTINGS = ("PAGE_CUSUM_GPU_LOG", "NODE_OPTIONS", "VK_DRIVER_FILES", "VK_ICD_FILENAMES")


def _locate() -> tuple[str, ...]:
    named = os.path.expanduser(os.environ.get("PAGE_CUSUM", ""))
    found = named if os.path.isfile(named) else shutil.which(named or "page-cusum")
    if not found:
        cause = f"PAGE_CUSUM names {named}, which is no file" if named else "page-cusum is not on the PATH"
        raise CommandNotFoundError(f"{cause}. {HOW_TO_INSTALL}")
    path = Path(found).absolute()
    if path.suffix.lower() == ".cmd":
        # npm's launcher for Windows would put the arguments through a shell.
        modules = path.parent.parent if path.parent.name == ".bin" else path.parent / "node_modules"
        path = modules / "page-cusum/dist/cli.js"
    if path.suffix != ".js":
        return (str(path),)
    node = shutil.which("node")
    if not node:
        raise CommandNotFoundError(f"node is not on the PATH. {HOW_TO_INSTALL}")
    return (node, str(path))


def _check_version(command: tuple[str, ...]) -> None:
    answer = subprocess.run([*command, "--version"], capture_output=True, text=True, errors="replace")
    version = re.match(r"(\d+)\.(\d+)\.(\d+)", answer.stdout)
    if not version:
        cause = f"gives no version: {answer.stderr.strip()}"
    elif tuple(map(int, version.groups())) < MIN_VERSION:
        cause = f"is version {version[0]}, older than {'.'.join(map(str, MIN_VERSION))}"
    else:
        return
    raise CommandNotFoundError(f"{command[-1]} {cause}. {HOW_TO_INSTALL}")


class Resident:
    """A process that answers one request at a time, and ends once its input closes."""

    def __init__(self, command: tuple[str, ...], state: object) -> None:
        self.command, self.state = command, state
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        # Unbuffered pipes have no lock that a fork could inherit. In a session of its own, Ctrl-C misses it.
        self.child = subprocess.Popen(
            [*command, "resident", "python"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            start_new_session=True,
        )
        self._input, self._output = cast(IO[bytes], self.child.stdin), cast(IO[bytes], self.child.stdout)
        _all.add(self)

    def ask(self, request: dict[str, Any]) -> Any:
        # A thread does the talking, so that an interrupt cannot lose a part of the reply.
        replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        line = json.dumps(request).encode()
        try:
            threading.Thread(target=lambda: replies.put(self._exchange(line)), daemon=True).start()
            reply = _wait_for(replies)
        except BaseException:
            self._call_off(replies)
            raise
        if reply.startswith(b"{") and reply.endswith(b"\n"):
            return json.loads(reply)
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.child.wait(GRACE_SECONDS)
        self._log.seek(0)
        log = self._log.read().decode(errors="replace").strip()
        self.end()
        _check_version(self.command)
        raise CommandError(f"page-cusum ended with status {self.child.returncode}\n{log}".strip())

    def _exchange(self, line: bytes) -> bytes:
        """The reply, which lacks its line end if the process has ended."""
        pieces = [b""]
        with contextlib.suppress(OSError, ValueError):
            left = memoryview(line + b"\n")
            while left:
                left = left[self._input.write(left) :]
            while not pieces[-1].endswith(b"\n") and (piece := self._output.read(1 << 16)):
                pieces.append(piece)
        return b"".join(pieces)

    def _call_off(self, replies: "queue.SimpleQueue[bytes]") -> None:
        """An empty line interrupts the command. A process that does not answer in time is ended."""
        has_stopped = False
        try:
            with contextlib.suppress(OSError, queue.Empty):
                self._input.write(b"\n")
                has_stopped = replies.get(timeout=GRACE_SECONDS).endswith(b"\n")
        finally:
            if not has_stopped:
                self.end()

    def end(self) -> None:
        self.child.terminate()
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.child.wait(1)
        finally:
            self.child.kill()
            self.child.wait()
            self.close()

    def close(self) -> None:
        _all.discard(self)
        for file in (self._input, self._output, self._log):
            file.close()


def _wait_for(replies: "queue.SimpleQueue[bytes]") -> bytes:
    # On Windows, a wait without a time limit cannot be interrupted.
    while True:
        with contextlib.suppress(queue.Empty):
            return replies.get(timeout=0.2)


_all: set[Resident] = set()
# Threads that call at once get a process each.
_idle: list[Resident] = []


def _take() -> Resident:
    command = _locate()
    try:
        # The file's time tells of a command that was built or installed again.
        state = (command, os.stat(command[-1]).st_mtime_ns, [os.environ.get(name) for name in SETTINGS])
        with contextlib.suppress(IndexError):
            while (resident := _idle.pop()).state != state or resident.child.poll() is not None:
                resident.end()
            return resident
        return Resident(command, state)
    except OSError as error:
        raise CommandNotFoundError(f"{command[-1]} cannot be started: {error}. {HOW_TO_INSTALL}") from None


def ask(request: dict[str, Any]) -> Any:
    resident = _take()
    try:
        return resident.ask(request)
    finally:
        if resident in _all:
            _idle.append(resident)


def _forget_all() -> None:
    """A fork starts its own process, and leaves its parent's alone."""
    for resident in list(_all):
        # It is no child of the fork, so this marks it as gone, and no signal will be sent to it.
        resident.child.poll()
        resident.close()
    _idle.clear()


@atexit.register
def _end_all() -> None:
    for resident in list(_all):
        resident.end()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_all)
