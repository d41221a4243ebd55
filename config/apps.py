from django.apps import AppConfig


class WingsparConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        # Every process that can queue a job needs the configured broker; `solve` and `sheet` load none of this.
        import config.celery  # noqa: F401
