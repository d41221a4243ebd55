"""Shows a refusal in the way that its asker can use: JSON for a script, a page otherwise."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render, resolve_url
from django.utils.deprecation import MiddlewareMixin

from assessments.projects.errors import Refused, SignedOut


def _from_script(request: HttpRequest) -> bool:
    return "HX-Request" in request.headers or request.headers.get("Accept") == "application/json"


class RefusalMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Http404) and _from_script(request):
            return JsonResponse({"code": "not_found", "message": "There is no such thing.", "problems": []}, status=404)
        if not isinstance(error, Refused):
            return None
        if _from_script(request):
            return JsonResponse(error.to_json(), status=error.status)
        return render(request, "refused.html", {"message": str(error)}, status=error.status)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if response.status_code != 302 or not _from_script(request):
            return response
        # Following this one would lose what the user has typed.
        if response["Location"].startswith(resolve_url(settings.LOGIN_URL)):
            return JsonResponse(SignedOut().to_json(), status=SignedOut.status)
        if "HX-Request" in request.headers:
            response.status_code = 200
            response["HX-Redirect"] = response["Location"]
            del response["Location"]
        return response
