"""Messages and progress go to stderr; stdout is for results."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from enum import IntEnum

_REDRAW_SECONDS = 0.2
_LOG_SECONDS = 30


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def on_interrupt(react: Callable[[], None]) -> Iterator[None]:
    """Handle Ctrl-C, and the SIGTERM that a batch system sends, alike."""
    numbers = signal.SIGINT, signal.SIGTERM
    before = [signal.signal(number, lambda *_: react()) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)


@contextmanager
def progress_bar(title: str, quiet: bool = False) -> Iterator[Callable[[float | None, str], None]]:
    """Yields `show(share done, status)`. Off a terminal, it logs a line now and then."""
    if quiet:
        yield lambda share, status: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    console = Console(stderr=True)
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=16),
        TextColumn("{task.fields[status]}", markup=False),
        console=console,
        auto_refresh=False,
        transient=True,
        disable=not console.is_terminal,
    )
    task = bar.add_task(title, total=None, status="")
    pause = _REDRAW_SECONDS if console.is_terminal else _LOG_SECONDS
    started = time.monotonic()
    due = started + min(pause, 2)
    first_share: float | None = None

    def show(share: float | None, status: str) -> None:
        nonlocal due, first_share, started
        now = time.monotonic()
        if first_share is None:  # work that was done before gives no hint of the pace
            first_share, started = share, now
        if now < due:
            return
        due = now + pause
        if share is not None and first_share is not None and share > first_share:
            left = (now - started) * (1 - share) / (share - first_share)
            status = f"{timedelta(seconds=round(left))} left  {status}"
        if console.is_terminal:
            total = None if share is None else 1
            bar.update(task, total=total, completed=share, status=status, refresh=True)
        else:
            say(f"{title}  {status}")

    if console.is_terminal:
        bar.start()
    try:
        yield show
    finally:
        if console.is_terminal:
            bar.stop()
