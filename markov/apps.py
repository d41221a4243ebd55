from django.apps import AppConfig

from assessments.documents.core import registry


class MarkovConfig(AppConfig):
    name = "markov"

    def ready(self) -> None:
        from assessments.documents.exchange.importing import register_importer
        from faulttrees.dispatch.protocols import register_models
        from markov.dispatching import MarkovModels
        from markov.importing import IMPORTER
        from markov.kind import Markov

        registry.register(Markov())
        register_importer(Markov.name, IMPORTER)
        register_models(Markov.name, MarkovModels())
