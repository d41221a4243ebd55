from django.apps import AppConfig

from assessments.documents.core import registry


class SystemModelConfig(AppConfig):
    name = "faulttrees.systemmodel"

    def ready(self) -> None:
        from assessments.documents.exchange.importing import register_importer
        from faulttrees.systemmodel.exchange import IMPORTER
        from faulttrees.systemmodel.kind import SystemModel

        registry.register(SystemModel())
        register_importer(SystemModel.name, IMPORTER)
