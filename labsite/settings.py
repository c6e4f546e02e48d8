"""One settings module for both ways to run. docs/operations.md lists the environment variables."""

import os
from datetime import timedelta
from pathlib import Path

import django_stubs_ext
from csp.constants import NONE, SELF

from labsite import environment

django_stubs_ext.monkeypatch()

SITE_DIR = Path(__file__).resolve().parent
# `templates`, `static` and `docs` stand beside this package in a checkout, and inside it in a wheel.
FRAME_DIR = SITE_DIR if (SITE_DIR / "templates/web").is_dir() else SITE_DIR.parent
DATA_DIR = environment.data_folder()

SECRET_KEY = environment.secret_key(DATA_DIR)
DEBUG = os.environ.get("LABDAT_DEBUG") == "1"
NAMED_HOSTS = environment.listed("LABDAT_HOSTS")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *NAMED_HOSTS]

# The test methods, in the order of the menus. Each one's `registration`, `urls` and `api` are found by name.
METHOD_APPS = [
    "apps.methods.moisture",
    "apps.methods.compaction",
    "apps.methods.permeability",
    "apps.methods.suction",
    "apps.methods.resilient_modulus",
    "apps.methods.grading",
    "apps.methods.atterberg",
    "apps.methods.specific_gravity",
    "apps.methods.cbr",
    "apps.methods.material",
]

QUALITY_APPS = [
    "apps.quality.competence",
    "apps.quality.retention",
    "apps.quality.repeats",
    "apps.quality.precision",
    "apps.quality.uncertainty",
    "apps.quality.guard_bands",
    "apps.quality.nonconforming",
    "apps.quality.assessor",
]

ROUTED_APPS = [*METHOD_APPS, *QUALITY_APPS]  # their `urls` and `api` modules are included, if they have them

INSTALLED_APPS = [
    "labsite",
    "apps.core",
    "apps.audit",
    "apps.web",
    "apps.accounts",
    "apps.https",
    "apps.samples",
    "apps.equipment",
    "apps.sheets",
    "apps.attachments",
    "apps.recordings",
    "apps.gateway",
    "apps.reports",
    "apps.delivery",
    "apps.own_methods",
    "apps.reception",
    "apps.overview",
    "apps.exchange",
    "apps.operations",
    *METHOD_APPS,
    "apps.layers",
    "apps.stretches",
    "apps.requests",
    *QUALITY_APPS,
    "apps.demo",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]

MIDDLEWARE = [
    "apps.https.middleware.ProxiedAddress",
    "apps.https.middleware.SecureCookies",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "apps.web.middleware.log_requests",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "apps.web.middleware.language",
    "apps.https.middleware.HttpsRequired",
    "apps.web.middleware.BodyLimit",
    "apps.web.middleware.IdLimit",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "apps.demo.middleware.while_building",
    "apps.accounts.middleware.IdleTimeOut",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "apps.accounts.middleware.OwnPasswordFirst",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "apps.exchange.imports.middleware.RemovedMeanwhile",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "labsite.urls"
WSGI_APPLICATION = "labsite.wsgi.application"

PAGE_ROUTES = {  # the pages to which lower apps lead, through `apps.web.slots.url`
    "hand_on": "sheets:hand-on",
    "home": "overview:home",
    "labels": "exchange:labels",
    "layer": "layers:layer",
    "restoration": "operations:numbers",
    "sample": "reception:sample",
    "specification": "material:specification",
}
BUNDLE_WRITERS = {"assessor": "apps.quality.assessor.download.write"}  # those that lie above apps.exchange

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [FRAME_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "apps.web.templatetags.ui",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.accounts.context.laboratory_and_permissions",
            ],
        },
    }
]
FORM_RENDERER = "apps.web.forms.Renderer"

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Stored files have no URL of their own: views hand them out after checking permission.
MEDIA_ROOT = DATA_DIR / "files"
STATIC_URL = "/static/"
STATICFILES_DIRS = [FRAME_DIR / "static", ("guide", FRAME_DIR / "docs/images/guide")]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0

DATA_UPLOAD_MAX_MEMORY_SIZE = 2 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FIELDS = 12_000  # the editor of the largest own method

CSRF_FAILURE_VIEW = "apps.web.errors.csrf_failure"
AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "accounts:login"
LOGIN_REDIRECT_URL = "overview:home"
LOGOUT_REDIRECT_URL = "accounts:login"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator", "OPTIONS": options}
    for name, options in {
        "MinimumLength": {"min_length": 10},
        "CommonPassword": {},
        "NumericPassword": {},
        "UserAttributeSimilarity": {"user_attributes": ["username", "full_name"]},
    }.items()
]
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
IDLE_S = 60 * float(os.environ.get("LABDAT_IDLE_MINUTES") or 60)
OTP_TOTP_ISSUER = "LabDat"

# By name and address together, so that a stranger cannot lock a supervisor out of the bench.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True  # the history has the logins
AXES_USERNAME_CALLABLE = "apps.accounts.middleware.login_name"
AXES_LOCKOUT_CALLABLE = "apps.accounts.middleware.locked_out"
AXES_CLIENT_IP_CALLABLE = "apps.web.requests.address_of"
AXES_SENSITIVE_PARAMETERS = ["current", "repeated", "code"]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {name: [NONE] for name in ("default-src", "base-uri", "frame-ancestors")}
    | {name: [SELF] for name in ("script-src", "style-src", "connect-src", "form-action", "manifest-src", "worker-src")}
    | {"img-src": [SELF, "data:"]}
}

# Behind one proxy that ends HTTPS, and sets X-Forwarded-Proto and X-Forwarded-For.
IS_BEHIND_HTTPS = os.environ.get("LABDAT_HTTPS") == "1"
if IS_BEHIND_HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^health/"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Otherwise LabDat has HTTPS under its own authority, at the ports of Compose's proxy or those that `serve` puts here.
# That sends no HSTS, which would also close the plain port to the links that are already printed.
HTTP_PORT, HTTPS_PORT = (0, 0) if IS_BEHIND_HTTPS else environment.proxy_ports()
HAS_COMPOSE_PROXY = bool(HTTPS_PORT)
# The IP addresses that `serve` listens at. Under another web server, they are not known.
LISTENING_AT: list[str] = []
# These need no login, and are for people whose devices do not trust the HTTPS certificate, such as clients.
PLAIN_HTTP_VIEWS = {
    *("https:trust", "https:certificate", "https:pem", "accounts:language", "operations:health", "operations:ready"),
    *("reports:verify", "api:verify", "delivery:link", "delivery:download", "delivery:download-all"),
}
if HAS_COMPOSE_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_SCHEME", "https")

BACKUP_FOLDER = os.environ.get("LABDAT_BACKUPS", "")

SEAL_FILE = os.environ.get("LABDAT_SEAL", "")
SEAL_PASSPHRASE = os.environ.get("LABDAT_SEAL_PASSPHRASE", "")

_smtp = environment.mail_server()
MAIL_IS_SET = bool(_smtp.host)
EMAIL_HOST, EMAIL_PORT, EMAIL_HOST_USER, EMAIL_HOST_PASSWORD, EMAIL_USE_TLS, EMAIL_USE_SSL = _smtp
EMAIL_TIMEOUT = 60
DEFAULT_FROM_EMAIL = os.environ.get("LABDAT_MAIL_FROM", "")  # else the laboratory's own address

LANGUAGE_CODE = "vi"
LANGUAGES = [("vi", "Tiếng Việt"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [SITE_DIR / "locale"]
FORMAT_MODULE_PATH = "labsite.formats"
TIME_ZONE = os.environ.get("LABDAT_TIME_ZONE", "Asia/Ho_Chi_Minh")

# With a broker, tasks go to workers. Without, the same tasks run in the caller after its commit.
CELERY_BROKER_URL = os.environ.get("REDIS_URL") or "memory://localhost/"
CELERY_TASK_ALWAYS_EAGER = not os.environ.get("REDIS_URL")
# The database knows what is pending, so a lost message costs only the wait for the next sweep.
# Hence no results, no publish retries and short time-outs: a sick broker must not hold up a save.
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_timeout": 1, "socket_connect_timeout": 1, "max_retries": 0}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_TIME_LIMIT = 600
CELERY_DB_REUSE_MAX = 10_000  # tasks. Celery would connect anew for each, which takes longer than a calculation
CELERY_TASK_DEFAULT_QUEUE = "calculate"
CELERY_TASK_ROUTES = ["apps.core.dispatch.route"]
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_DIR / "beat-schedule")
SWEEP_S = float(os.environ.get("LABDAT_SWEEP_S", 30))
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": SWEEP_S, "options": {"expires": 30}}
    for task in (
        f"apps.{app}.tasks.sweep"
        for app in (
            *("sheets", "reports", "recordings", "gateway", "delivery", "exchange"),
            *("audit", "https", "operations"),
        )
    )
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "apps.accounts.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["apps.accounts.api.authentication.StatedPermission"],
    "DEFAULT_PARSER_CLASSES": ["apps.web.api.protocol.ExactJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "apps.web.api.protocol.AnyAccept",
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "apps.quality.repeats.blind.WithoutUnseen",
    ],
    "DEFAULT_PAGINATION_CLASS": "apps.web.api.protocol.Pagination",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "apps.web.api.protocol.handle_exception",
    "DATE_INPUT_FORMATS": ["iso-8601", "%d/%m/%Y"],
    "DEFAULT_THROTTLE_RATES": {"device": "1200/min", "enrolment": "20/min"},
    "NUM_PROXIES": int(IS_BEHIND_HTTPS),
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "LabDat API",
    "VERSION": "1",
    "DESCRIPTION": "Samples, data sheets, approvals and reports. Make a token on your account page.",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "ENUM_NAME_OVERRIDES": {
        "BudgetStatus": "apps.quality.uncertainty.models.State",
        "CheckState": "apps.sheets.api.serializers.CHECK_STATES",
        "StretchVerdict": "apps.stretches.api.VERDICT_CODES",
        "StretchLayerState": "apps.stretches.api.STATE_CODES",
        "LayerState": "apps.samples.models.LayerState",
        "NonconformityStatus": "apps.quality.nonconforming.models.State",
        "NonconformityOrigin": "apps.quality.nonconforming.models.Origin",
        "ReportDecisionEnum": "apps.quality.nonconforming.models.Outcome",
        "RequestState": "apps.requests.states.State",
        "SheetStatus": "apps.sheets.models.Status",
        "EquipmentStatus": "apps.equipment.fitness.Status",
        "ServiceState": "apps.equipment.models.State",
        "CalibrationKind": "apps.equipment.models.Calibration.Kind",
        "RecordingStatus": "apps.recordings.models.Status",
        "ImportStatus": "apps.exchange.imports.models.ImportStatus",
        "DeviceStatus": "apps.gateway.models.DeviceStatus",
        "DeliveryStatus": "apps.delivery.models.DeliveryStatus",
        "CompetenceState": "apps.quality.competence.matrix.State",
        "CompetenceRight": "apps.quality.competence.models.Right",
        "KeepingState": "apps.quality.retention.store.State",
        "DisposalOutcome": "apps.quality.retention.models.Outcome",
        "OutcomeEnum": "apps.gateway.outcomes.Outcome",
        "RoleEnum": "apps.accounts.roles.Role",
        "ReportStatus": "apps.reports.models.Status",
        "ReportLanguage": "apps.accounts.models.ReportLanguage",
    },
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"class": "labsite.logs.Formatter", "format": "{asctime} {levelname} {name}: {message}", "style": "{"}
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "labdat": {"level": os.environ.get("LABDAT_LOG_LEVEL", "").upper() or "WARNING"},
        **{name: {"level": "ERROR"} for name in ("django", "uvicorn", "axes")},
        "pyhanko": {"level": "CRITICAL"},  # its failures are shown on the report
    },
}
