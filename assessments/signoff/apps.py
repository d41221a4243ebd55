from django.apps import AppConfig


class SignoffConfig(AppConfig):
    name = "assessments.signoff"

    def ready(self) -> None:
        import assessments.signoff.printing  # noqa: F401  (registers its tasks)
