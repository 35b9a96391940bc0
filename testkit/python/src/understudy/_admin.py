from __future__ import annotations

import http.client
import json
import re
import ssl
from contextlib import closing
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

from ._errors import UnderstudyError

__tracebackhide__ = True
_TIMEOUT_SECONDS = 60


def own_server_tls() -> ssl.SSLContext:
    """For a server that the kit started. Its ready line says who listens there, so its certificate need not."""
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    tls.check_hostname = False
    tls.verify_mode = ssl.CERT_NONE
    return tls


class Admin:
    """The admin API of one server. It is reached directly, whatever proxy the environment names."""

    def __init__(self, url: str, token: str | None, tls: ssl.SSLContext | None) -> None:
        self.url = re.sub(r"(/__admin(/api)?)?/?$", "", url.strip())
        if not re.fullmatch(r"https?://[^/?#@\s]+(/[^?#\s]*)?", self.url):
            raise UnderstudyError(f'"{url}" is not the URL of an HTTP port; write one such as http://localhost:50080')
        self.token = token
        self._tls = tls
        self._parts = urlsplit(self.url)

    def grpc_target(self) -> str:
        port = self.send("GET", "/health").get("grpcPort")
        if port is None:
            raise UnderstudyError(f"{self.url} does not answer as Understudy does; check the URL")
        return re.sub(r"(:\d+)?$", "", self._parts.netloc) + f":{port}"

    def send(self, verb: str, path: str, body: str = "", *, tolerated: int = 204, **query: object) -> dict[str, Any]:
        """Gives the answer's JSON. The status `tolerated` is no error."""
        given = urlencode({name: value for name, value in query.items() if value is not None}, quote_via=quote)
        try:
            status, text = self._exchange(verb, f"{self._parts.path}/__admin/api{path}?{given}", body)
        except (OSError, http.client.HTTPException) as cause:
            raise UnderstudyError(f"cannot reach {self.url} ({cause}); is that the server's HTTP port?") from None
        if status in (204, tolerated):
            return {}
        if status == 401:
            raise UnderstudyError(f"{self.url} needs its admin token; give it to connect(url, token=...)")
        try:
            answer = dict(json.loads(text))
            if status == 200:
                return answer
            error = answer["error"]
        except (ValueError, TypeError, KeyError):
            error = f"{self.url} answered {status}, but not as Understudy does; check the URL"
        raise UnderstudyError(error)

    def _exchange(self, verb: str, path: str, body: str) -> tuple[int, bytes]:
        connection = (
            http.client.HTTPSConnection(self._parts.netloc, timeout=_TIMEOUT_SECONDS, context=self._tls)
            if self._parts.scheme == "https"
            else http.client.HTTPConnection(self._parts.netloc, timeout=_TIMEOUT_SECONDS)
        )
        headers = {} if self.token is None else {"authorization": f"Bearer {self.token}"}
        with closing(connection):
            connection.request(verb, path, body.encode() or None, headers)
            response = connection.getresponse()
            return response.status, response.read()
