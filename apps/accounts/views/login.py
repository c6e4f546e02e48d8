"""The pages before the login."""

import time
from typing import Any

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _

from apps.accounts import setup, two_step
from apps.accounts.forms import AdministratorForm, CodeForm, FirstProfileForm, LoginForm
from apps.accounts.models import User
from apps.accounts.site_address import for_strangers, opens_elsewhere
from apps.web import slots
from apps.web.pages import form_page, posted, submit
from apps.web.requests import Request, address_of

BACKEND = "django.contrib.auth.backends.ModelBackend"
_HALFWAY = "halfway"
_SECOND_STEP_S = 300


@method_decorator(login_not_required, name="dispatch")
class Login(LoginView):
    form_class = LoginForm
    template_name = "accounts/login.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if setup.is_needed():
            return redirect("accounts:setup")
        return super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        if not two_step.is_on(user := form.get_user()):
            return super().form_valid(form)
        self.request.session[_HALFWAY] = [user.pk, user.get_session_auth_hash(), time.time(), self.get_success_url()]
        return redirect("accounts:second-step")


@login_not_required
def second_step(request: Request) -> HttpResponse:
    user_id, auth_hash, since, onward = request.session.get(_HALFWAY, [0, "", 0, ""])
    user = User.objects.filter(pk=user_id, is_active=True).first()
    if not (user and user.get_session_auth_hash() == auth_hash and time.time() - since < _SECOND_STEP_S):
        return redirect("accounts:login")
    form = CodeForm(posted(request))

    def act() -> str:
        two_step.check(user, form.cleaned_data["code"])
        del request.session[_HALFWAY]
        login(request, user, BACKEND)
        return str(onward)

    return form_page(request, form, act, title=_("Two-step login"), verb=_("Log in"), repeatable=True)


@login_not_required
def first_start(request: Request) -> HttpResponse:
    if not setup.is_needed():
        return redirect("accounts:login")
    profile = FirstProfileForm(posted(request), at_the_server=is_at_the_server(request))
    administrator = AdministratorForm(posted(request))

    def act() -> str:
        address = for_strangers(request.build_absolute_uri("/").replace("_", "-"))
        profile.instance.site_url = address if opens_elsewhere(address) else ""
        setup.found_laboratory(profile.record, administrator.record, approves=administrator.cleaned_data["approves"])
        login(request, administrator.instance, BACKEND)
        messages.success(request, _("The laboratory is set up."))
        return slots.url("home")

    if all([profile.is_valid(), administrator.is_valid()]) and (response := submit(request, profile, act)):
        return response
    return render(request, "accounts/setup.html", {"profile": profile, "administrator": administrator})


def is_at_the_server(request: Request) -> bool:
    # The host counts too, because a proxy on this machine makes every visitor come from loopback.
    host, _port = split_domain_port(request.get_host())
    return address_of(request) in ("127.0.0.1", "::1") and host in ("localhost", "127.0.0.1", "[::1]")
