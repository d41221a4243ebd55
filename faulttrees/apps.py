from django.apps import AppConfig

from assessments.documents import registry


class FaultTreesConfig(AppConfig):
    name = "faulttrees"

    def ready(self) -> None:
        from faulttrees.kind import DependenceDiagram, FaultTree

        registry.register(FaultTree())
        registry.register(DependenceDiagram())
