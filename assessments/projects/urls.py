from django.urls import path

from assessments.projects.views import account, members, operating, projects

urlpatterns = [
    path("", projects.projects, name="projects"),
    path("account/", account.account, name="account"),
    path("account/tokens/", account.new_token, name="new-token"),
    path("account/tokens/<int:token_id>/revoke/", account.revoke_token, name="revoke-token"),
    path("operator/accounts/", operating.accounts, name="accounts"),
    path("operator/accounts/<int:user_id>/", operating.change_account, name="change-account"),
    path("reset/<uidb64>/<token>/", operating.ChoosePassword.as_view(), name="choose-password"),
    path("join/<slug:secret>/", members.join, name="join"),
    path("p/<slug:slug>/members/", members.members, name="members"),
    path("p/<slug:slug>/members/<int:user_id>/", members.member, name="member"),
    path("p/<slug:slug>/invitations/", members.invite, name="invite"),
    path(
        "p/<slug:slug>/invitations/<int:invitation_id>/withdraw/",
        members.withdraw_invitation,
        name="withdraw-invitation",
    ),
]
