from django.urls import path

from assessments.documents.views import attachments, changes, manual, profile, project, records, suppliers, tabs

urlpatterns = [
    path("settings/", profile.profile, name="profile"),
    path("manual/", manual.manual, name="manual"),
    path("manual/<slug:page>/", manual.manual, name="manual-page"),
    path("yours/", suppliers.yours, name="supplied"),
    path("members/<int:user_id>/documents/", suppliers.give, name="give-documents"),
    path("pulse/", project.pulse, name="pulse"),
    path("documents/", project.tree, name="document-tree"),
    path("documents/new/", project.new_document, name="new-document"),
    path("search/", project.find, name="search"),
    path("history/", project.project_history, name="project-history"),
    path("history/<int:change_id>/restore/", project.restore, name="restore"),
    path("threads/<int:thread_id>/", records.thread_address, name="thread"),
    path("threads/<int:thread_id>/replies/", records.reply, name="reply"),
    path("r/<slug:key>/", records.address, name="record"),
    path("r/<slug:key>/panel/", records.panel, name="panel"),
    path("r/<slug:key>/comments/", records.comment, name="comment"),
    path("r/<slug:key>/attachments/", attachments.attach, name="attach"),
    path("attachments/<int:attachment_id>/remove/", attachments.detach, name="detach"),
    path("files/<slug:sha256>/", attachments.file, name="file"),
    path("d/<slug:key>/", tabs.show, name="document"),
    path("d/<slug:key>/<slug:tab>/", tabs.show, name="document-tab"),
    path("d/<slug:key>/details/state/", tabs.state, name="document-state"),
    path("d/<slug:key>/details/store/", changes.details, name="document-details"),
    path("d/<slug:key>/details/delete/", changes.delete, name="document-delete"),
    path("d/<slug:key>/links/confirm/", changes.confirm_link, name="confirm-link"),
    path("d/<slug:key>/findings/<slug:finding_id>/", changes.waiver, name="waiver"),
    path("d/<slug:key>/calculation/cancel/", changes.cancel_calculation, name="calculation-cancel"),
    path("d/<slug:key>/calculation/retry/", changes.retry_calculation, name="calculation-retry"),
]
