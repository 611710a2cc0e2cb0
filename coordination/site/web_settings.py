"""Settings for sign-in and pages."""

from urllib.parse import urlsplit

from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured
from django.utils.translation import gettext_lazy

from coordination.site import environment
from coordination.site.environment import ASSETS_DIR

WEB_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "csp",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "bootstrap",
    "js_lib_leaflet",
    "ninja",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "coordination.web.middleware.own_language",
    "coordination.web.middleware.office_time",
    "coordination.web.middleware.TwoStepMiddleware",
    "coordination.web.middleware.RoleMiddleware",
]

ROOT_URLCONF = "coordination.site.urls"
FORM_RENDERER = "coordination.web.forms.Renderer"
FORMAT_MODULE_PATH = "coordination.web.formats"
FILTERS_EMPTY_CHOICE_LABEL = gettext_lazy("All")
# A request's cells are ticked one by one, and a request may hold a whole network's worth.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "coordination.web.navigation.frame",
                "coordination.web.office.status.banner",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "coordination.web.templatetags.desk",
            ],
        },
    }
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True  # Served from where they lie, so there is no collectstatic step.

# What a page may load


def tile_origin(address: str) -> str:
    """Leaflet writes `{s}` for any of a server's subdomains, where a policy writes `*`."""
    parts = urlsplit(address)
    if parts.scheme not in ("http", "https") or not parts.hostname or "@" in parts.netloc:
        raise ImproperlyConfigured(
            "BORDERDESK_TILE_URL must look like https://tiles.example.org/{z}/{x}/{y}.png."
        )
    return f"{parts.scheme}://{parts.netloc.replace('{s}', '*')}"


TILE_URL = environment.text("BORDERDESK_TILE_URL")
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        # `data:` is for the authenticator's QR code and Bootstrap's ticks and arrows.
        "img-src": [SELF, "data:", *([tile_origin(TILE_URL)] if TILE_URL else [])],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
# A monitor on this machine speaks plain HTTP. The route needs no cookie and tells no secret.
SECURE_REDIRECT_EXEMPT = [r"^health/$"]

# Sign-in

AUTH_USER_MODEL = "coordination.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
LOGIN_URL = LOGOUT_REDIRECT_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_AGE = 12 * 3600
PASSWORD_RESET_TIMEOUT = 3 * 24 * 3600  # An invitation sent on Friday still works on Monday.
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

ACCOUNT_ADAPTER = "coordination.web.accounts.adapters.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email", "username"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "username*", "password1*"]  # allauth checks them against those.
ACCOUNT_SESSION_REMEMBER = True
# An administrator vouches for each address, and users cannot change their own.
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
# allauth's own would file a second copy of the address, which would outlive a change to it.
ACCOUNT_PASSWORD_RESET_TOKEN_GENERATOR = "django.contrib.auth.tokens.PasswordResetTokenGenerator"
# Behind the proxy, `serve` has already put the client's own address in REMOTE_ADDR.
ACCOUNT_RATE_LIMITS = {
    "login_failed": "10/m/ip,5/5m/key",
    "reset_password": "20/m/ip,5/h/key",
}
MFA_ADAPTER = "coordination.web.accounts.adapters.TwoStepAdapter"
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = "Borderdesk"
MFA_TOTP_TOLERANCE = 1  # A code typed just as it changes still counts.


def single_sign_on() -> list[dict[str, object]]:
    if not (issuer := environment.office_text("OIDC_URL")):
        return []
    if not (issuer.startswith("https://") or urlsplit(issuer).hostname == "127.0.0.1"):
        raise ImproperlyConfigured("OIDC_URL must start with https://.")
    if not (client_id := environment.text("OIDC_CLIENT_ID")):
        raise ImproperlyConfigured("OIDC_URL needs OIDC_CLIENT_ID as well.")
    return [
        {
            "provider_id": "office",
            "name": environment.text("OIDC_NAME") or urlsplit(issuer).hostname,
            "client_id": client_id,
            "secret": environment.text("OIDC_CLIENT_SECRET"),
            "settings": {
                "server_url": issuer.rstrip("/"),
                "oauth_pkce_enabled": True,
                "verified_email": environment.flag("OIDC_TRUST_EMAIL"),
            },
        }
    ]


SOCIALACCOUNT_ADAPTER = "coordination.web.accounts.adapters.SingleSignOnAdapter"
SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": single_sign_on()}}
