from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions

from assessments.projects.accounts import hashed
from assessments.projects.models import Token, User


class TokenAuthentication(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        token = Token.objects.filter(secret_hash=hashed(key), user__is_active=True).select_related("user").first()
        if token is None:
            raise exceptions.AuthenticationFailed("This token is unknown or has been revoked.")
        token.user.confined_to = token.project_id
        token.user.may_administer = token.allows(Token.Scope.ADMINISTER)
        return token.user, token


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
