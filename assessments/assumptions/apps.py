from django.apps import AppConfig

from assessments.documents.core import registry


class AssumptionsConfig(AppConfig):
    name = "assessments.assumptions"

    def ready(self) -> None:
        from assessments.assumptions.kind import AssumptionRegister

        registry.register(AssumptionRegister())
