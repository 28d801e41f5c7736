"""Requests through QGIS's network classes, so that its proxies and certificates apply."""

from __future__ import annotations

import time

from qgis.core import QgsNetworkAccessManager, QgsSettings
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ...core.online.service import Service
from ...core.online.transport import Limits, NoReply, Reply, Trouble
from ...core.support.progress import Progress

_POLL_MS = 30
_LAST_NETWORK_ERROR = 199  # Qt's later codes stand for a reply's own status


def _request(url: str) -> QNetworkRequest:
    request = QNetworkRequest(QUrl.fromEncoded(url.encode()))
    attributes = QNetworkRequest.Attribute
    for attribute, value in (
        (attributes.RedirectPolicyAttribute, QNetworkRequest.RedirectPolicy.ManualRedirectPolicy),
        (attributes.CacheLoadControlAttribute, QNetworkRequest.CacheLoadControl.AlwaysNetwork),
        (attributes.CacheSaveControlAttribute, False),
    ):
        request.setAttribute(attribute, value)
    return request


def _received(reply: QNetworkReply, limits: Limits, progress: Progress) -> bytes:
    """Handle this thread's events until the reply has ended. `progress` may cancel it."""
    loop = QEventLoop()
    timer = QTimer()
    body = bytearray()
    for signal in (timer.timeout, reply.finished, reply.readyRead):
        signal.connect(loop.quit)
    timer.start(_POLL_MS)
    started = heard = time.monotonic()
    while True:
        has_ended = reply.isFinished()
        chunk = bytes(reply.readAll())
        now = time.monotonic()
        body += chunk
        heard = now if chunk else heard
        promised = reply.header(QNetworkRequest.KnownHeaders.ContentLengthHeader) or 0
        if max(promised, len(body)) > limits.size:
            raise NoReply(Trouble.TOO_LARGE)
        if has_ended:
            return bytes(body)
        if now - heard > limits.silence or now - started > limits.seconds:
            raise NoReply(Trouble.TOO_SLOW)
        progress(min(len(body) / promised, 1) if promised else 0)
        loop.exec()


def qgis_transport(url: str, limits: Limits, progress: Progress) -> Reply:
    """Get an address. Call it in a task, since it returns only when the reply has ended."""
    reply = QgsNetworkAccessManager.instance().get(_request(url))
    try:
        body = _received(reply, limits, progress)
        status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute)
        errors = QNetworkReply.NetworkError
        if reply.error() in (errors.TimeoutError, errors.OperationCanceledError):
            raise NoReply(Trouble.TOO_SLOW)
        if (
            not status
            or 0 < int(getattr(reply.error(), "value", reply.error())) <= _LAST_NETWORK_ERROR
        ):
            raise NoReply(Trouble.CUT_SHORT if status else Trouble.UNREACHABLE)
        pairs = (
            (bytes(k).decode("latin-1"), bytes(v).decode("latin-1"))
            for k, v in reply.rawHeaderPairs()
        )
        return Reply(int(status), {name.lower(): value for name, value in pairs}, body)
    finally:
        reply.abort()
        reply.deleteLater()


def server_setting(service: Service) -> str:
    """Return the key, in QGIS's settings, of the mirror that the user has chosen for a service."""
    return f"isoseist/servers/{service.key}"


def in_qgis(service: Service, server: str = "") -> Service:
    """Return a service by way of QGIS's network classes, at `server` or else the user's mirror."""
    chosen = str(QgsSettings().value(server_setting(service), "") or "")
    return service.at(server or chosen, qgis_transport)
