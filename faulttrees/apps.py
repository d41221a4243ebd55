from django.apps import AppConfig

from assessments.documents import registry


class FaultTreesConfig(AppConfig):
    name = "faulttrees"

    def ready(self) -> None:
        from assessments.documents.importing import register_importer
        from faulttrees.importing import IMPORTERS
        from faulttrees.kind import DependenceDiagram, FaultTree
        from faulttrees.methods import QUESTION_METHOD

        for kind in (FaultTree(), DependenceDiagram()):
            registry.register(kind)
            for importer in IMPORTERS:
                register_importer(kind.name, importer)
        registry.register_method(QUESTION_METHOD)
