"""The product's settings with a quick password hash; also for the server that the browser tests start."""

from config.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Test processes may share one Redis.
CELERY_TASK_DEFAULT_QUEUE = DATA.name  # noqa: F405
