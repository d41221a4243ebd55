"""Settings, URLs, the Celery app and the wingspar command."""
