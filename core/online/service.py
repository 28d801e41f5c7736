"""A service on the network: where it is, and what is done about each way in which it can fail."""

from __future__ import annotations

import os
import re
import time
from dataclasses import dataclass, field, replace
from urllib.parse import urljoin, urlsplit

from ..formats.containers.archive import gunzip
from ..support.errors import InputError
from ..support.messages import Message
from ..support.progress import SILENT, Progress
from .transport import Limits, NoReply, Reply, Transport, Trouble, plain_transport

_MOST_REDIRECTS = 5
_TRIES = 3
_LONGEST_WAIT_SECONDS = 30.0
_REDIRECTS = 301, 302, 303, 307, 308
_BUSY = 429, 500, 502, 503, 504
_WEB_PAGE = re.compile(
    rb"(?is)(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype html|html|head|body)\b"
)
_SERVER = re.compile(r"https?://[\w.\-\[\]:]+(/[\w.\-~/]*)?", re.ASCII)


class ServiceError(InputError):
    """`status` is that of the reply, or 0 if there was no reply to speak of."""

    status = 0
    is_unreachable = False  # whether other requests would fare no better
    is_passing = False  # whether the service is slow, busy or out of reach, which may pass


@dataclass(frozen=True)
class Service:
    """`server` is a scheme and a host, with any port and first part of a path.

    A link or a redirect is followed only to that host, or to one of `other_hosts`.
    A mirror stands in for the `mirrored` hosts, which are the usual ones.
    `pause` is the seconds to wait before a second try, unless the service says how long.
    """

    key: str
    name: str
    server: str
    other_hosts: tuple[str, ...] = ()
    transport: Transport = plain_transport
    limits: Limits = field(default_factory=Limits)
    pause: float = 2.0
    mirrored: tuple[str, ...] = ()

    def at(self, server: str = "", transport: Transport | None = None) -> Service:
        """Return it at a mirror: `server`, or else the one that ISOSEIST_<KEY>_SERVER names."""
        server = (server or os.environ.get(f"ISOSEIST_{self.key.upper()}_SERVER", "")).strip()
        own = replace(self, transport=transport or self.transport)
        if not server or server.rstrip("/") == self.server:
            return own
        if not _SERVER.fullmatch(server):
            raise InputError(
                '"{server}" is not the address of a server.',
                "Give a scheme and a host, such as https://example.org:8080.",
                server=server,
            )
        usual = (*self.mirrored, urlsplit(self.server).netloc, *self.other_hosts)
        return replace(own, server=server.rstrip("/"), other_hosts=(), mirrored=usual)

    def linked(self, address: str) -> str:
        """Return where to follow a link to. A mirror's replies may still name the usual hosts."""
        start = re.match(r"https?://([^/]+)(?=/)", address)
        return address[start.end() :] if start and start[1] in self.mirrored else address

    def _is_own(self, url: str) -> bool:
        asked = urlsplit(url)
        own = urlsplit(self.server)
        is_secure_enough = asked.scheme in (own.scheme, "https")
        is_plain = bool(re.fullmatch(r"[!-~]+", url))
        return is_plain and is_secure_enough and asked.netloc in (own.netloc, *self.other_hosts)

    def get(self, address: str, progress: Progress = SILENT) -> bytes:
        """Return the content at a path under the server, or at a link of the service's own.

        A reply that says that there is nothing gives no bytes.

        Raises:
            ServiceError: With one plain message, after any further tries that could help.
        """
        url = self.server + address if address.startswith("/") else address
        for _ in range(_MOST_REDIRECTS):
            if not self._is_own(url):
                raise ServiceError(
                    "{service} points to another host ({host}), which is not followed.",
                    "If that host is a mirror that you trust, give it as the server.",
                    service=self.name,
                    host=re.sub(r"^\w+://|(?<=\w)/.*", "", url)[:80],
                )
            reply = self._patiently(url, progress)
            if reply.status not in _REDIRECTS:
                return self._content(reply)
            url = urljoin(url, reply.headers.get("location", ""))
        raise ServiceError(
            "{service} redirects without end.", "Try again later.", service=self.name
        )

    def _patiently(self, url: str, progress: Progress) -> Reply:
        """Try again if the service is busy or a reply is cut short, since only that can help."""
        for tries_left in range(_TRIES - 1, -1, -1):
            progress(0)
            try:
                reply = self.transport(url, self.limits, progress)
            except NoReply as failure:
                if failure.trouble is not Trouble.CUT_SHORT or not tries_left:
                    error = self._no_reply(failure.trouble)
                    error.is_unreachable = failure.trouble is Trouble.UNREACHABLE
                    error.is_passing = error.is_unreachable or failure.trouble is Trouble.TOO_SLOW
                    raise error from None
                seconds = self.pause
            else:
                seconds = _asked_wait(reply, self.pause)
                if reply.status not in _BUSY or seconds > _LONGEST_WAIT_SECONDS or not tries_left:
                    break
            until = time.monotonic() + seconds
            while time.monotonic() < until:
                progress(0)
                time.sleep(0.02)
        return reply

    def _no_reply(self, trouble: Trouble) -> ServiceError:
        values = {"service": self.name, "host": urlsplit(self.server).netloc}
        return {
            Trouble.UNREACHABLE: ServiceError(
                "{service} cannot be reached at {host}.",
                "Check the network and any proxy, and try again.",
                **values,
            ),
            Trouble.TOO_SLOW: ServiceError(
                "{service} took too long to answer.", "Try again later.", **values
            ),
            Trouble.CUT_SHORT: ServiceError(
                "The reply of {service} was cut short.", "Try again later.", **values
            ),
            Trouble.TOO_LARGE: ServiceError(
                "The reply of {service} is over {size:,.0f} MB, and was stopped.",
                "Ask for less, or check the address of the server.",
                size=self.limits.size / 1e6,
                **values,
            ),
        }[trouble]

    def _content(self, reply: Reply) -> bytes:
        body = reply.body
        if reply.status not in (200, 204):
            error = self._refusal(reply)
            error.status = reply.status
            error.is_passing = reply.status in _BUSY
            raise error
        if reply.headers.get("content-encoding") == "gzip" and body.startswith(b"\x1f\x8b"):
            body = gunzip(body, self.name)
        if _WEB_PAGE.match(body[:2000]):
            raise ServiceError(
                "{service} sent a web page in place of data.",
                "Check for a proxy, or a network that wants a login. Or try again later.",
                service=self.name,
            )
        return body

    def _refusal(self, reply: Reply) -> ServiceError:
        values = {"service": self.name, "status": reply.status}
        if reply.status == 429:
            return ServiceError(
                "{service} asks for fewer requests.",
                "Try again in {minutes:.0f} min.",
                minutes=max(1, _asked_wait(reply, 60) / 60),
                **values,
            )
        if reply.status >= 500:
            return ServiceError(
                "{service} is down for now (status {status}).", "Try again later.", **values
            )
        if reply.status in (404, 410):
            return ServiceError(
                "{service} does not have it.", "Check the address of the server.", **values
            )
        said = (
            "" if _WEB_PAGE.match(reply.body[:2000]) else reply.body[:300].decode(errors="replace")
        )
        return ServiceError(
            "{service} refused the request (status {status}): {said}",
            "Check what was asked for.",
            said="".join(filter(str.isprintable, " ".join(said.split())))
            or Message("no reason given."),
            **values,
        )


def _asked_wait(reply: Reply, usual: float) -> float:
    """Return the seconds for which a service asks to be left alone."""
    asked = reply.headers.get("retry-after") or reply.headers.get("x-ratelimit-reset") or ""
    return float(asked) if re.fullmatch(r"[0-9]{1,9}", asked.strip()) else usual
