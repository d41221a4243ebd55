from django.apps import AppConfig

from assessments.documents.core import registry


class DispatchConfig(AppConfig):
    name = "faulttrees.dispatch"

    def ready(self) -> None:
        from faulttrees.dispatch.kind import Dispatch
        from faulttrees.dispatch.protocols import register_models
        from faulttrees.dispatch.tree_models import TreeModels
        from faulttrees.kind import DependenceDiagram, FaultTree

        registry.register(Dispatch())
        for kind in (FaultTree, DependenceDiagram):
            register_models(kind.name, TreeModels())
