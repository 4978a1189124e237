"""Working on two parts at once, so that both cores are busy and the memory stays bounded."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

Part = TypeVar("Part")
Done = TypeVar("Done")

_PARTS_AT_ONCE = 2


def worked_ahead(work: Callable[[Part], Done], parts: Iterable[Part]) -> Generator[Done, None, None]:
    """In order. While the caller stores one part, the next are already being read and computed."""
    with ThreadPoolExecutor(_PARTS_AT_ONCE) as pool:
        begun: deque[Future[Done]] = deque()
        for part in parts:
            begun.append(pool.submit(copy_context().run, work, part))
            if len(begun) > _PARTS_AT_ONCE:
                yield begun.popleft().result()
        while begun:
            yield begun.popleft().result()
