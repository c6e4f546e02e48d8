"""The product's settings, less the time that goes on hashing passwords and looking for garbage."""

import gc

from labsite.settings import *  # noqa: F403

PASSWORD_HASHERS = [f"django.contrib.auth.hashers.{name}PasswordHasher" for name in ("MD5", "PBKDF2")]

gc.set_threshold(200_000, 10, 3)
