from django import template

from apps.delivery.models import Delivery

register = template.Library()

register.filter("in_brief_for", Delivery.in_brief_for)
register.filter("has_missed", Delivery.has_missed)
