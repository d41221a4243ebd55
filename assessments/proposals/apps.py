from django.apps import AppConfig


class ProposalsConfig(AppConfig):
    name = "assessments.proposals"

    def ready(self) -> None:
        from assessments.documents.services.undo import UNDOERS
        from assessments.proposals.archive import ArchivedProposals
        from assessments.proposals.merges import undo_merge
        from assessments.proposals.remarks import unanswered_remarks
        from assessments.signoff.archive.parts import PARTS
        from assessments.signoff.inbox import FINDERS

        UNDOERS.append(undo_merge)
        PARTS.append(ArchivedProposals())
        FINDERS.append(unanswered_remarks)
