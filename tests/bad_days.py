"""What every transport must do on a service's bad days. Two test files run these."""

import gzip
import itertools
import socket
from dataclasses import replace

import pytest
from isoseist.core import Cancelled, InputError, Progress
from isoseist.core.online.service import Service
from isoseist.core.online.transport import Limits


@pytest.fixture
def service(server, transport):
    quick = Limits(size=1_000_000, seconds=1.5, silence=0.5)
    return Service("test", "The agency", server.url, (), transport, quick, pause=0.01)


@pytest.mark.parametrize(
    ("answer", "words", "requests"),
    [
        ("silent", "took too long", 1),
        ("dripping", "took too long", 1),
        ("endless", "is over 1 MB", 1),
        ((200, b"", {"Content-Length": 10**10}), "is over 1 MB", 1),
        ("cut_short", "was cut short", 3),
        ("web_page", "a web page in place of data", 1),
        ((503, b""), "down for now", 3),
        ((429, b"", {"Retry-After": 600}), "Try again in 10 min", 1),
        ((400, b"Error 400: bad\x1b\n<b>time</b>"), "status 400.: Error 400: bad <b>time</b>", 1),
        ((404, b""), "does not have it", 1),
        ((302, b"", {"Location": "http://127.0.0.1:1/data"}), "another host .127.0.0.1:1.", 1),
        ((302, b"", {"Location": "file:///data"}), "another host", 1),
        ((302, b"", {"Location": "/data"}), "redirects without end", 5),
    ],
)
def test_a_bad_day_is_one_message(server, service, answer, words, requests):
    server.routes["/data"] = answer
    with pytest.raises(InputError, match=words):
        service.get("/data")
    assert len(server.asked) == requests


def test_a_busy_service_is_asked_again_and_its_own_redirect_is_followed(server, service):
    packed = 200, gzip.compress(b"all"), {"Content-Encoding": "gzip"}
    server.routes["/data"] = [
        (429, b"", {"Retry-After": 0}),
        "cut_short",
        (302, b"", {"Location": "/moved"}),
    ]
    server.routes.update({"/moved": packed, "/none": (204,)})
    assert (service.get("/data"), service.get("/none")) == (b"all", b"")


def test_no_network(service):
    with socket.socket() as closed:  # a port of our own, on which nothing listens
        closed.bind(("127.0.0.1", 0))
        own = replace(
            service, server=f"http://127.0.0.1:{closed.getsockname()[1]}", limits=Limits()
        )
        with pytest.raises(InputError, match="cannot be reached at 127.0.0.1"):
            own.get("/data")


def test_a_download_can_be_cancelled_midway(server, service):
    server.routes["/data"], calls = "dripping", itertools.count()
    with pytest.raises(Cancelled):
        service.get("/data", Progress(is_cancelled=lambda: bool(server.asked) and next(calls) > 3))
