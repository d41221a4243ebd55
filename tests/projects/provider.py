"""An OpenID Connect provider on this machine, at which whoever `person` names is signed in."""

import hashlib
import json
import secrets
import time
from base64 import urlsafe_b64encode
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import ec

CLIENT, SECRET = "wingspar", "the client's secret"


class Provider(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.key = ec.generate_private_key(ec.SECP256R1())
        self.person, self.honours_prompt, self.audience = "engineer", True, CLIENT
        self.grants = {}

    def authorize(self, asked):
        fresh = self.honours_prompt and asked.get("prompt") == "login"
        claims = {"sub": f"id-{self.person}", "auth_time": int(time.time()) - (0 if fresh else 3600)}
        claims |= {"name": f"The {self.person}", "preferred_username": self.person, "email": "team@example.org"}
        self.grants[code := secrets.token_hex()] = (claims, asked["code_challenge"])
        return f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"

    def token(self, asked):
        claims, challenge = self.grants[asked["code"]]
        verifier = urlsafe_b64encode(hashlib.sha256(asked["code_verifier"].encode()).digest()).decode().rstrip("=")
        assert (asked["client_secret"], verifier) == (SECRET, challenge)
        claims = claims | {"iss": self.url, "aud": self.audience, "exp": int(time.time()) + 300}
        return {
            "access_token": asked["code"],
            "token_type": "Bearer",
            "id_token": jwt.encode(claims, self.key, "ES256"),
        }


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address, url = urlsplit(self.path), self.server.url
        if address.path == "/authorization":
            self.send_response(302)
            self.send_header("Location", self.server.authorize(dict(parse_qsl(address.query))))
            self.end_headers()
        elif address.path == "/userinfo":
            self._answer(self.server.grants[self.headers["Authorization"].split()[1]][0])
        else:
            endpoints = {f"{name}_endpoint": f"{url}/{name}" for name in ("authorization", "token", "userinfo")}
            self._answer({"issuer": url, "jwks_uri": f"{url}/keys", **endpoints})

    def do_POST(self):
        self._answer(self.server.token(dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))))

    def _answer(self, content):
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())

    def log_message(self, *_):
        pass
