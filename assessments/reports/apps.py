from django.apps import AppConfig

from assessments.documents.core import registry


class ReportsConfig(AppConfig):
    name = "assessments.reports"

    def ready(self) -> None:
        from assessments.reports.chapters.records import CHAPTERS

        registry.register_common(CHAPTERS)
