import re

from django.urls import reverse

from assessments.documents.views.tabs import tabs_of
from assessments.proposals.opening import open_proposal

PAGES = ("", "reviews/", "members/", "settings/", "settings/reports/", "assumptions/", "trace/", "history/", "d/ITEMS/")


def test_a_role_acts_in_a_proposal_whose_pages_all_open(example, admin, client):
    proposal = open_proposal(example, "An idea", by=admin)
    home = proposal.copy.get_absolute_url()
    for page in PAGES:
        assert "Back to the project" in client.get(home + page).text, page
    for document in {one.kind_name: one for one in proposal.copy.documents.all()}.values():
        assert "Back to the project" in client.get(f"{home}d/{document.key}/{tabs_of(document)[0].name}/").text
    exported = (client.get(reverse("reqif-export", args=[slug, "PSSA-1"])) for slug in (example.slug, proposal.slug))
    of_project, of_proposal = (re.findall(r'<SPEC-OBJECT [^>]*IDENTIFIER="([^"]*)"', one.text) for one in exported)
    assert of_proposal == of_project != []
    client.post(reverse("example-role", args=[proposal.slug]), {"role": "approver"})
    client.post(reverse("comment", args=[proposal.slug, "FC-001"]), {"text": "Why?"})
    [thread] = proposal.copy.documents.get(records__key="FC-001").threads.all()
    assert thread.comments.get().user_name == "Design reviewer"
