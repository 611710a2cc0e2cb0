"""A small OpenID Connect provider on loopback, at which `claims` is whoever is signed in."""

import hashlib
import json
import secrets
import threading
import time
from base64 import urlsafe_b64encode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.servers.base import HOST

CLIENT_ID, CLIENT_SECRET = "borderdesk", "the-providers-secret"


class OidcProvider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__((HOST, 0), _Handler)
        self.url = f"http://{HOST}:{self.server_port}"
        self.key = rsa.generate_private_key(65537, 2048)
        self.claims, self.audience, self.grants = {}, CLIENT_ID, {}
        self.token_claims = {}  # In the ID token alone.
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def server_close(self):
        self.shutdown()
        super().server_close()

    def documents(self):
        public_key = jwt.algorithms.RSAAlgorithm.to_jwk(self.key.public_key(), as_dict=True)
        return {
            "/.well-known/openid-configuration": {
                "issuer": self.url,
                "authorization_endpoint": f"{self.url}/authorise",
                "token_endpoint": f"{self.url}/token",
                "userinfo_endpoint": f"{self.url}/user",
                "jwks_uri": f"{self.url}/keys",
            },
            "/keys": {"keys": [public_key | {"kid": "only"}]},
            "/user": {"sub": "1"} | self.claims,
        }

    def tokens(self, form):
        """None unless the client shows its secret and the PKCE verifier of its own request."""
        asked = self.grants.pop(form.get("code"), {})
        hashed = hashlib.sha256(form.get("code_verifier", "").encode()).digest()
        shown = (urlsafe_b64encode(hashed).decode().rstrip("="), form.get("client_secret"))
        if shown != (asked.get("code_challenge"), CLIENT_SECRET):
            return None
        now = int(time.time())
        claims = {"iss": self.url, "aud": self.audience, "sub": "1", "iat": now, "exp": now + 60}
        identity = jwt.encode(
            claims | self.claims | self.token_claims, self.key, "RS256", {"kid": "only"}
        )
        return {"access_token": secrets.token_hex(), "token_type": "Bearer", "id_token": identity}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        if address.path != "/authorise":
            return self.answer(self.server.documents().get(address.path))
        code = secrets.token_hex()
        asked = self.server.grants[code] = dict(parse_qsl(address.query))
        back = urlencode({"code": code, "state": asked["state"]})
        self.send_response(302)
        self.send_header("Location", f"{asked['redirect_uri']}?{back}")
        return self.end_headers()

    def do_POST(self):
        form = self.rfile.read(int(self.headers["Content-Length"])).decode()
        self.answer(self.server.tokens(dict(parse_qsl(form))))

    def answer(self, document):
        self.send_response(200 if document else 400)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(document).encode())

    def log_message(self, *_):
        pass
