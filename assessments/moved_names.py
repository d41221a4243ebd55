"""The modules that an earlier release had under another name. A program that imports one gets today's module."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType

# Never take a line out.
MOVED = {
    "assessments.documents.actions": "assessments.documents.database.actions",
    "assessments.documents.altered": "assessments.documents.cases.altered",
    "assessments.documents.attachments": "assessments.documents.services.attachments",
    "assessments.documents.calculations": "assessments.documents.calculation.calculations",
    "assessments.documents.canonical": "assessments.documents.core.canonical",
    "assessments.documents.case": "assessments.documents.core.case",
    "assessments.documents.comments": "assessments.documents.services.comments",
    "assessments.documents.differences": "assessments.documents.cases.differences",
    "assessments.documents.editing": "assessments.documents.services.editing",
    "assessments.documents.edits": "assessments.documents.core.edits",
    "assessments.documents.exchange.preview": "assessments.documents.views.import_preview",
    "assessments.documents.exchange.submission": "assessments.documents.views.import_form",
    "assessments.documents.exchange.urls": "assessments.documents.urls",
    "assessments.documents.exchange.views": "assessments.documents.views.imports",
    "assessments.documents.extra_columns": "assessments.documents.services.extra_columns",
    "assessments.documents.findings": "assessments.documents.services.findings",
    "assessments.documents.history": "assessments.documents.services.history",
    "assessments.documents.importing": "assessments.documents.exchange.importing",
    "assessments.documents.jobs": "assessments.documents.calculation.jobs",
    "assessments.documents.keys": "assessments.documents.database.keys",
    "assessments.documents.kinds": "assessments.documents.core.kinds",
    "assessments.documents.lifecycle": "assessments.documents.services.lifecycle",
    "assessments.documents.links": "assessments.documents.services.links",
    "assessments.documents.live": "assessments.documents.cases.live",
    "assessments.documents.pictures": "assessments.documents.services.pictures",
    "assessments.documents.protocols": "assessments.documents.core.protocols",
    "assessments.documents.pulse": "assessments.documents.views.pulse",
    "assessments.documents.queues": "assessments.documents.calculation.queues",
    "assessments.documents.reading": "assessments.documents.database.row_queries",
    "assessments.documents.registry": "assessments.documents.core.registry",
    "assessments.documents.rows": "assessments.documents.core.rows",
    "assessments.documents.search": "assessments.documents.services.search",
    "assessments.documents.snapshots": "assessments.documents.cases.snapshots",
    "assessments.documents.store": "assessments.documents.database.row_writes",
    "assessments.documents.supplying": "assessments.documents.database.supplier_documents",
    "assessments.documents.tables": "assessments.documents.database.record_tables",
    "assessments.documents.undo": "assessments.documents.services.undo",
    "assessments.projects.sight": "assessments.projects.supplier_scope",
    "assessments.sheets.reading": "assessments.sheets.import_notes",
    "assessments.signoff.archive.reading": "assessments.signoff.archive.importing",
    "assessments.signoff.archive.writing": "assessments.signoff.archive.exporting",
    "assessments.systems.gathering": "assessments.systems.aircraft_level",
    "assessments.systems.home.marks": "assessments.documents.caching.marks",
    "assessments.systems.home.memory": "assessments.documents.caching.memory",
    "assessments.systems.impact.supposing": "assessments.systems.impact.what_if",
    "assessments.systems.reqif.reading": "assessments.systems.reqif.parser",
    "assessments.systems.reqif.writing": "assessments.systems.reqif.writer",
    "assessments.systems.standings": "assessments.systems.verdict_table",
    "config.backups": "config.server.backups",
    "config.command": "config.commands.main",
    "config.firststart": "config.server.first_start",
    "config.health": "config.server.health",
    "config.logs": "config.server.logs",
    "config.memory": "config.server.garbage_collection",
    "config.middleware": "config.server.middleware",
    "config.mirrored": "config.server.page_routes",
    "config.precedence": "config.server.precedence",
    "config.suppliers": "config.server.suppliers",
    "config.workers": "config.server.workers",
    "faulttrees.checks": "faulttrees.findings.checks",
    "faulttrees.conversion": "faulttrees.exchange.conversion",
    "faulttrees.diagrams": "faulttrees.analysis.cut_set_diagrams",
    "faulttrees.editor.keeping": "faulttrees.editor.drawing_cache",
    "faulttrees.editor.plugs": "faulttrees.editor.tabs",
    "faulttrees.editor.reading": "faulttrees.editor.nodes",
    "faulttrees.editor.showing": "faulttrees.editor.screen",
    "faulttrees.exporting": "faulttrees.exchange.exporting",
    "faulttrees.exposure": "faulttrees.analysis.exposure",
    "faulttrees.formats.reading": "faulttrees.formats.imported_tree",
    "faulttrees.importing": "faulttrees.exchange.importing",
    "faulttrees.methods": "faulttrees.analysis.methods",
    "faulttrees.monotone": "faulttrees.analysis.monotone",
    "faulttrees.names": "faulttrees.analysis.names",
    "faulttrees.overlaps": "faulttrees.findings.overlaps",
    "faulttrees.rates": "faulttrees.analysis.rates",
    "faulttrees.results": "faulttrees.analysis.results",
    "faulttrees.sharing": "faulttrees.analysis.other_trees",
    "faulttrees.structure": "faulttrees.analysis.structure",
    "faulttrees.translation": "faulttrees.analysis.translation",
    "markov.formats.reading": "markov.formats.files",
}

# For a module above: each name that today's module lacks, and where it is now.
RENAMED = {
    "assessments.documents.importing": {
        "NeedsAnswer": "assessments.documents.exchange.uploads.NeedsAnswer",
        "Question": "assessments.documents.exchange.uploads.Question",
    },
    "assessments.documents.rows": {
        "Attached": "assessments.documents.core.headings.Attached",
        "Heading": "assessments.documents.core.headings.Heading",
    },
    "assessments.projects.sight": {
        "InSight": "assessments.projects.supplier_scope.SupplierScoped",
        "Sight": "assessments.projects.supplier_scope.SupplierScope",
        "in_sight": "assessments.projects.supplier_scope.supplier_scoped",
        "narrow": "assessments.projects.supplier_scope.enter_supplier_scope",
        "sight": "assessments.projects.supplier_scope.supplier_scope",
        "whole_sight": "assessments.projects.supplier_scope.without_supplier_scope",
    },
}


class _Importer(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        # The very same module, so that there is one class and one registry under both names.
        today = sys.modules[module.__name__] = import_module(MOVED[module.__name__])
        for name, place in RENAMED.get(module.__name__, {}).items():
            setattr(today, name, resolve_name(place))


# First, so that a file which an upgrade has left behind is not taken for the module.
sys.meta_path.insert(0, _Importer())
