from django.apps import AppConfig

from assessments.documents import registry


class SystemsConfig(AppConfig):
    name = "assessments.systems"

    def ready(self) -> None:
        from assessments.systems.pssa.kind import PSSA
        from assessments.systems.ssa.kind import SSA

        registry.register(PSSA())
        registry.register(SSA())
