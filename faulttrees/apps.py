from django.apps import AppConfig

from assessments.documents import registry


class FaultTreesConfig(AppConfig):
    name = "faulttrees"

    def ready(self) -> None:
        from faulttrees.kind import DependenceDiagram, FaultTree
        from faulttrees.methods import QUESTION_METHOD

        registry.register(FaultTree())
        registry.register(DependenceDiagram())
        registry.register_method(QUESTION_METHOD)
