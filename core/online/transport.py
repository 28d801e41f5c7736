"""One request over HTTP, with limits on its size and time. It follows no redirect."""

from __future__ import annotations

import time
from collections.abc import Mapping
from enum import Enum
from typing import Callable, NamedTuple

from ..support.about import version
from ..support.progress import Progress

_CHUNK = 65_536


class Limits(NamedTuple):
    """The most bytes and seconds for one reply, and the most seconds in which nothing arrives."""

    size: int = 100_000_000
    seconds: float = 900.0
    silence: float = 30.0


class Reply(NamedTuple):
    """The names of the `headers` are in lower case."""

    status: int
    headers: Mapping[str, str]
    body: bytes


class Trouble(Enum):
    UNREACHABLE = "unreachable"
    TOO_SLOW = "too slow"
    TOO_LARGE = "too large"
    CUT_SHORT = "cut short"


class NoReply(Exception):
    def __init__(self, trouble: Trouble) -> None:
        super().__init__(trouble.value)
        self.trouble = trouble


# Gets an address, or raises `NoReply`. Inside QGIS it is one that uses QGIS's proxies.
Transport = Callable[[str, Limits, Progress], Reply]


def user_agent() -> str:
    return f"Isoseist/{version()}"


def plain_transport(url: str, limits: Limits, progress: Progress) -> Reply:
    """Get an address with Python's own library, through any proxy that the system names."""
    import http.client
    import socket
    import urllib.request as web

    opener = web.OpenerDirector()
    for handler in (web.ProxyHandler(), web.HTTPHandler(), web.HTTPSHandler()):
        opener.add_handler(handler)
    request = web.Request(url, headers={"User-Agent": user_agent()})
    deadline = time.monotonic() + limits.seconds
    body = bytearray()
    has_answered = False
    try:
        with opener.open(request, timeout=limits.silence) as reply:
            has_answered = True
            promised = reply.length or 0
            while promised <= limits.size and (chunk := reply.read1(_CHUNK)):
                body += chunk
                progress(min(len(body) / promised, 1) if promised else 0)
                if len(body) > limits.size:
                    break
                if time.monotonic() > deadline:
                    raise NoReply(Trouble.TOO_SLOW)
    except (OSError, http.client.HTTPException) as error:
        if isinstance(getattr(error, "reason", error), socket.timeout):
            raise NoReply(Trouble.TOO_SLOW) from None
        raise NoReply(Trouble.CUT_SHORT if has_answered else Trouble.UNREACHABLE) from None
    if max(promised, len(body)) > limits.size:
        raise NoReply(Trouble.TOO_LARGE)
    if len(body) < promised:
        raise NoReply(Trouble.CUT_SHORT)
    return Reply(reply.status, {k.lower(): v for k, v in reply.headers.items()}, bytes(body))
