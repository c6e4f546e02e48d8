import os
import sys

from django.core.wsgi import get_wsgi_application

from apps.web.middleware import emptying_the_proxy, measuring_chunked_bodies

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")

# While one thread calculates a long sheet, a save in another would wait the default 5 ms after each of its queries.
sys.setswitchinterval(0.0002)

application = emptying_the_proxy(measuring_chunked_bodies(get_wsgi_application()))
