"""Signing asks who you are once more: an open browser is not a signature."""

import secrets

from django.core.cache import cache
from django.utils.crypto import salted_hmac

from assessments.projects.errors import Forbidden, Problem, TooManyAttempts
from assessments.projects.models import User

MOST_WRONG_PASSWORDS = 5
LOCKED_MINUTES = 15
PROOF_MINUTES = 5


def confirm_identity(user: User, password: str) -> None:
    """Someone who has no password here gives the proof of a fresh single sign-on in its place."""
    if user.is_stand_in:
        return
    if not user.has_usable_password():
        if not (proof_holds(user, password) and cache.delete(_proof_name(user, password))):
            raise Forbidden("Reload the page and confirm who you are by single sign-on. Nothing was signed.")
        return
    # An attempt takes one of the places before it is checked, so attempts sent at once get no further.
    places = (f"signing-attempt:{user.pk}:{number}" for number in range(MOST_WRONG_PASSWORDS))
    if not (place := next((one for one in places if cache.add(one, True, LOCKED_MINUTES * 60)), None)):
        raise TooManyAttempts(f"Too many wrong passwords. Try again in {LOCKED_MINUTES} minutes. Nothing was signed.")
    if not user.check_password(password):
        raise Forbidden(problems=[Problem("That is not your password. Nothing was signed.", column="password")])
    cache.delete(place)


def _proof_name(user: User, proof: str) -> str:
    return "signing-proof:" + salted_hmac(str(user.pk), proof.encode(errors="replace"), algorithm="sha256").hexdigest()


def new_proof(user: User) -> str:
    """Good for one act of signing."""
    proof = secrets.token_urlsafe(32)
    cache.set(_proof_name(user, proof), True, PROOF_MINUTES * 60)
    return proof


def proof_holds(user: User, proof: str) -> bool:
    return cache.has_key(_proof_name(user, proof))
