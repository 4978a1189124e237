"""What stands before Streamlit: refusing other sites' requests, and turning a sign-in into a cookie."""

import ipaddress
from contextlib import suppress
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dashboard.site import Site, published
from db.accounts import end_session, resume_session, start_session
from labledger.errors import AccessError, LabledgerError
from labledger.translations import _, use_language

REFUSED = "refused"

_LONGEST_FORM = 16_384
_RESPONSE_HEADERS = {
    # The browser itself then refuses to fetch anything from elsewhere, whatever a page may hold.
    "Content-Security-Policy": (
        "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; "
        "form-action 'self'; frame-ancestors 'self'"
    ),
    "Referrer-Policy": "same-origin",
}


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_RESPONSE_HEADERS)
            await send(message)

        refusal = await run_in_threadpool(_refusal, published(), Headers(scope=scope))
        if refusal is None:
            # Given an unknown origin, Streamlit would ask an outside service for its own address.
            del MutableHeaders(scope=scope)["origin"]
            await self.app(scope, receive, send_with_headers)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await PlainTextResponse(refusal, 403)(scope, receive, send)


def _refusal(site: Site, headers: Headers) -> str | None:
    with use_language(site.language):
        try:
            if not _same_origin(site, headers):
                return _("The request came from another site. A proxy must pass the Host header on.")
            if not (_is_local(headers) or site.warehouse.has_accounts()):
                return _("Without accounts the dashboard opens only on the computer that serves it.")
        except (ValueError, LabledgerError):
            return _("The request cannot be served.")
    return None


def _same_origin(site: Site, headers: Headers) -> bool:
    if "origin" not in headers:
        return True
    origin = urlsplit(headers["origin"].lower())
    public = urlsplit(site.settings.notices.dashboard_url or "").netloc
    own = {name.lower() for name in (headers.get("host"), headers.get("x-forwarded-host"), public) if name}
    # Some proxies pass the host's name on without its port.
    return origin.netloc in own or (origin.scheme == "https" and origin.hostname in own)


def _is_local(headers: Headers) -> bool:
    """Neither through a proxy, nor by an outside name that was made to point at this computer."""
    if any(name in headers for name in ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")):
        return False
    host = urlsplit(f"//{headers.get('host', '')}").hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


async def sign_in(request: Request) -> Response:
    """The token goes into a cookie that no script can read, and never into an address."""
    site, body = published(), b""
    async for piece in request.stream():
        body += piece
        if len(body) > _LONGEST_FORM:
            return Response(status_code=413)
    form = dict(parse_qsl(body.decode(errors="replace")))
    page, query = form.get("page", ""), dict(parse_qsl(form.get("query", "")))
    try:
        with use_language(site.language):
            token = await run_in_threadpool(
                start_session, site.warehouse, form.get("account", ""), form.get("password", "")
            )
    except AccessError:
        return _back_to(page, query | {REFUSED: "1"})
    except LabledgerError:
        return _back_to(page, query)  # the page meets the same failure, and explains it
    response = _back_to(page, query)
    secure = request.url.scheme == "https" or request.headers.get("x-forwarded-proto") == "https"
    response.set_cookie(site.cookie, token, httponly=True, samesite="lax", secure=secure)
    return response


def sign_out(request: Request) -> Response:
    site = published()
    token = request.cookies.get(site.cookie, "")
    with suppress(LabledgerError):  # the browser forgets the token all the same
        if actor := resume_session(site.warehouse, token, site.idle, active=False):
            end_session(site.warehouse.acting_as(actor), token)
    response = _back_to("", {"lang": request.query_params.get("lang", site.language)})
    response.delete_cookie(site.cookie)
    return response


def _back_to(page: str, query: dict[str, str]) -> Response:
    # Relative, so that it also holds under a proxy's path.
    return RedirectResponse(f"./{quote(page, safe='')}?{urlencode(query)}", 303)
