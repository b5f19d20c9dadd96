"""Refuse requests to the page's server that come from other sites, or that lack its token."""

import ipaddress
import secrets
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

from flask import Flask, Response, abort, request

_HEADERS = {
    # The page loads nothing from elsewhere, and runs no script but its own files.
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; "
    "style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_local(host: str) -> bool:
    """Return whether a host name or address is this machine's loopback."""
    address = _address(host)
    return address.is_loopback if address else host == "localhost"


@dataclass(frozen=True)
class Guard:
    """The checks on each request to a server that listens at this host and port."""

    host: str
    port: int
    token: str | None  # needed where other machines can connect

    @classmethod
    def of(cls, host: str, port: int) -> "Guard":
        """Return a guard, with a new random token if other machines can reach the host."""
        return cls(host, port, None if is_local(host) else secrets.token_urlsafe(24))

    @property
    def link(self) -> str:
        """The address for the user to open, with the token if there is one."""
        address = _address(self.host)
        host = "127.0.0.1" if address and address.is_unspecified else self.host
        host = f"[{host}]" if ":" in host else host
        return f"http://{host}:{self.port}/" + (f"?token={self.token}" if self.token else "")

    def _is_ours(self, header: str) -> bool:
        """Return whether a Host header names this server.

        Another site can point a name of its own at this machine (DNS rebinding), so only addresses
        and the machine's own names pass.
        """
        try:
            parts = urlsplit(f"//{header}")
            name, port = parts.hostname or "", parts.port or 80
        except ValueError:
            return False
        if parts.username or parts.path:
            return False
        if not self.token:
            return is_local(name) and port == self.port
        # Docker may map the port, and this machine may have several addresses.
        own = "localhost", self.host.lower(), socket.gethostname().lower()
        return name in own or _address(name) is not None

    def _check(self) -> Response | None:
        """Abort a request that is not allowed. Swap a token in the link for a cookie."""
        host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
        if not self._is_ours(host):
            abort(403, "This server answers only to its own address.")
        if origin is not None and origin != f"http://{host}":
            abort(403, "Requests from other sites are refused.")
        if not self.token:
            return None
        cookie = f"finarray-{self.port}"
        given = request.args.get("token") or request.cookies.get(cookie, "")
        if not secrets.compare_digest(given.encode(), self.token.encode()):
            abort(403, "Open the link that finarray printed when it started, with its token.")
        if "token" not in request.args or request.path != "/":
            return None
        onward = Response(status=303, headers={"Location": "/"})  # without it in the address
        onward.set_cookie(cookie, self.token, httponly=True, samesite="Lax")
        return onward

    def protect(self, app: Flask) -> None:
        """Check every request to the app, and add the security headers to every response."""
        app.before_request(self._check)

        @app.after_request
        def add_headers(response: Response) -> Response:
            response.headers.update(_HEADERS)
            return response
