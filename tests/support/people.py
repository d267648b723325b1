"""A person at a browser, with an authenticator app and a security key made of software."""

import asyncio
import hashlib
import itertools
import json
import secrets
import time
from base64 import urlsafe_b64encode

import cbor2
import pyotp
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec

from events.store.database import closing
from tests.support.server import Client, Socket
from tests.support.stores import run_sql

ORIGIN = "https://exchange.example"
# A server with these takes the tests for its TLS proxy, so each person has an address.
BEHIND_A_PROXY = {"public_url": ORIGIN, "trusted_proxies": "127.0.0.1"}
PASSWORD = "风光互补 horse battery"

_numbers = itertools.count(1)


def sql(server, statement):
    async def run():
        async with closing(server.location.open_log()) as database:
            return await run_sql(database, statement)

    return asyncio.run(run())


def _text(data):
    return urlsafe_b64encode(data).decode().rstrip("=")


class SecurityKey:
    """An ES256 authenticator and the browser around it, after the WebAuthn specification."""

    _PRESENT, _ATTESTED = 0x01, 0x40

    def __init__(self):
        self.id, self.count = secrets.token_bytes(32), 0
        self._key = ec.generate_private_key(ec.SECP256R1())

    def create(self, options, origin=ORIGIN):
        point = self._key.public_key().public_numbers()
        public = {1: 2, 3: -7, -1: 1, -2: point.x.to_bytes(32), -3: point.y.to_bytes(32)}
        data = self._data(options["rp"]["id"], self._PRESENT | self._ATTESTED)
        data += bytes(16) + len(self.id).to_bytes(2) + self.id + cbor2.dumps(public)
        attestation = cbor2.dumps({"fmt": "none", "attStmt": {}, "authData": data})
        client = self._client("webauthn.create", options, origin)
        return self._credential(clientDataJSON=client, attestationObject=attestation)

    def get(self, options, origin=ORIGIN):
        self.count += 1
        data = self._data(options["rpId"], self._PRESENT)
        client = self._client("webauthn.get", options, origin)
        signed = self._key.sign(data + hashlib.sha256(client).digest(), ec.ECDSA(hashes.SHA256()))
        return self._credential(clientDataJSON=client, authenticatorData=data, signature=signed)

    def _data(self, party, flags):
        return hashlib.sha256(party.encode()).digest() + bytes([flags]) + self.count.to_bytes(4)

    def _client(self, kind, options, origin):
        client = {"type": kind, "challenge": options["challenge"], "origin": origin}
        return json.dumps(client).encode()

    def _credential(self, **response):
        spelled, name = {part: _text(value) for part, value in response.items()}, _text(self.id)
        return {"id": name, "rawId": name, "type": "public-key", "response": spelled}


class Person(Client):
    def __init__(self, server, login, member=None, unit=None, user_id=None):
        super().__init__(server, None, unit, user_id)
        self.login, self.member, self.password = login, member, PASSWORD
        self.cookie = self.csrf_token = self.token = self.seed = self.security_key = None
        self.recovery_codes = []
        origin = server.env.get("public_url")
        self.headers = {"x-forwarded-for": f"2001:db8:{next(_numbers):x}::1"}
        self.headers |= {"origin": origin} if origin else {}

    @classmethod
    def invited(cls, inviter, role, *units, **more):
        terms = {"login": f"person{next(_numbers)}", "name": "王小明", "role": role} | more
        invitation = inviter.ok("POST /v1/users", terms | {"units": list(units)})
        user, unit = invitation["user"], units[0] if units else None
        person = cls(inviter.server, user["login"], user["member"], unit, user["user_id"])
        person.token = invitation["token"]
        return person

    def elsewhere(self):
        """The same person at another browser."""
        other = Person(self.server, self.login, self.member, self.unit, self.key_id)
        other.password, other.recovery_codes = self.password, self.recovery_codes
        other.seed, other.security_key = self.seed, self.security_key
        return other

    def call(self, line, body=None, *, content=None, headers=None, **query):
        method, path = line.split()
        own = {"cookie": self.cookie, "x-csrf-token": self.csrf_token}
        sent = {k: v for k, v in (self.headers | own | (headers or {})).items() if v is not None}
        reply = self.server.http.request(
            method, self.server.url + path, json=body, content=content, params=query, headers=sent
        )
        # The jar is shared by all who call this server.
        self.server.http.cookies.clear()
        if cookie := reply.headers.get("set-cookie"):
            self.cookie, self.csrf_token = cookie.split(";")[0], reply.json().get("csrf_token")
        return reply

    def code(self, steps_ahead=0):
        return pyotp.TOTP(self.seed).at(time.time() + 30 * steps_ahead)

    def accept(self, *, passkey=False):
        welcome = self.ok("POST /v1/invitation", {"token": self.token})
        if passkey:
            self.security_key = SecurityKey()
            factor = {"passkey": self.security_key.create(welcome["passkey_options"])}
        else:
            self.seed = welcome["totp"]["secret"]
            factor = {"code": self.code()}
        body = {"token": self.token, "password": self.password, **factor}
        self.recovery_codes = self.ok("POST /v1/invitation/accept", body)["recovery_codes"]
        return self

    def credentials(self, **changed):
        return {"member": self.member, "login": self.login, "password": self.password} | changed

    def begin(self):
        return self.ok("POST /v1/sign-in", self.credentials())

    def proof(self, prompt):
        """A code is good once in 30 seconds, so one with no passkey uses its recovery codes."""
        if self.security_key:
            return {"passkey": self.security_key.get(prompt["passkey_options"])}
        return {"recovery_code": self.recovery_codes.pop()}

    def sign_in(self):
        prompt = self.begin()
        self.ok("POST /v1/sign-in/factor", {"ticket": prompt["ticket"], **self.proof(prompt)})
        return self

    def age(self, column):
        """Move one of its tokens' deadlines into the past, as waiting would."""
        sql(self.server, f"UPDATE user_tokens SET {column} = 1 WHERE user_id = '{self.key_id}'")

    def bare_socket(self, **headers):
        return Socket(
            self.server, additional_headers=self.headers | {"cookie": self.cookie} | headers
        )

    def socket(self, **options):
        socket = self.bare_socket()
        socket.ok("auth", csrf_token=self.csrf_token, **options)
        return socket
