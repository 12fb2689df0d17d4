from django.apps import apps
from django.contrib import admin, auth
from django.http import JsonResponse
from django.urls import include, path


def own_form(request):
    """Stands for a shop's own way in by password, which the app has not been told of."""
    return JsonResponse(bool(auth.authenticate(request, **request.GET.dict())), safe=False)


urlpatterns = [
    path("who", lambda request: JsonResponse(request.user.pk, safe=False)),
    path("session", lambda request: JsonResponse(sorted(request.session.keys()), safe=False)),
    path("own-form", own_form),
    path("i18n/", include("django.conf.urls.i18n")),
    path("admin/", admin.site.urls),
    path("", include(apps.get_app_config("oscar").urls[0])),
]
