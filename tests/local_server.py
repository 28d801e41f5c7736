"""A web server for tests, which plays the good days and the bad ones of a service."""

import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):  # noqa: N802
        parts = urlsplit(self.path)
        self.server.asked.append(self.path)
        answers = (each for end, each in self.server.routes.items() if parts.path.endswith(end))
        answer = next(answers, (404, b"Error 404: Not Found"))
        if isinstance(answer, list):  # one for each request, of which the last stays
            answer = answer.pop(0) if len(answer) > 1 else answer[0]
        if callable(answer):
            answer = answer(dict(parse_qsl(parts.query)))
        with suppress(OSError):
            if isinstance(answer, str):
                getattr(self, answer)()
            else:
                self.reply(*((200, answer) if isinstance(answer, bytes) else answer))

    def reply(self, status, body=b"", headers=()):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **dict(headers)}.items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def silent(self):
        self.server.ended.wait(20)

    def cut_short(self):
        self.reply(200, b'{"type": "Feat', {"Content-Length": 5000})

    def endless(self, chunk=b" " * 65536, pause=0):
        self.reply(200, b"{", {"Content-Length": None})
        while not self.server.ended.is_set():
            self.wfile.write(chunk)
            time.sleep(pause)

    def dripping(self):
        self.endless(b" ", 0.02)

    def web_page(self):
        self.reply(200, b"<!DOCTYPE html><html><body>Please log in</body></html>")


@contextmanager
def serving():
    """`routes` maps the end of a path to an answer, and `asked` lists the requests.

    An answer is bytes; a status with a body and headers; the name of a method of `Handler`; a
    function of the query that gives one of those; or a list of them.
    """
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.routes, server.asked, server.ended = {}, [], threading.Event()
    server.url = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield server
    finally:
        server.ended.set()
        server.shutdown()
        server.server_close()
