from typing import TYPE_CHECKING

from django.http import HttpRequest
from django_htmx.middleware import HtmxDetails

if TYPE_CHECKING:
    from apps.accounts.models import User


class Request(HttpRequest):
    """The type of a request that has passed the middleware and the login check."""

    user: "User"
    htmx: HtmxDetails
