from django.apps import AppConfig

from assessments.documents.core import registry


class FaultTreesConfig(AppConfig):
    name = "faulttrees"

    def ready(self) -> None:
        from assessments.documents.exchange.importing import register_importer
        from faulttrees.exchange.importing import IMPORTERS
        from faulttrees.kind import DependenceDiagram, FaultTree

        for kind in (FaultTree(), DependenceDiagram()):
            registry.register(kind)
            for importer in IMPORTERS:
                register_importer(kind.name, importer)
