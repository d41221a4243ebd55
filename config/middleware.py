from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

View = Callable[[HttpRequest], HttpResponse]

# Style attributes size the bars of charts and the cells of grids; they cannot run code or load anything foreign.
POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src-attr 'unsafe-inline'; "
    "object-src 'none'; base-uri 'none'; frame-ancestors 'none'"
)


def content_security_policy(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        # The back button must not bring back a verdict that no longer holds, nor a case after signing out.
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    return middleware
