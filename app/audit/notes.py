"""Signed notes and checkpoints, as c2sp.org/signed-note and c2sp.org/tlog-checkpoint give them."""

import base64
import re
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from msgspec import Struct

from events.merkle import HASH_BYTES

_ED25519 = b"\1"
_NOTE = re.compile(r"([^\x00-\x09\x0b-\x1f]*\n)\n((?:— [^\s+]+ [A-Za-z0-9+/=]+\n){1,100})")
_KEY = re.compile(r"([^\s+]+)\+([0-9a-f]{8})\+([A-Za-z0-9+/]{44})")
_CHECKPOINT = re.compile(r"(.+)\n(0|[1-9][0-9]{0,17})\n(.+)\n(?:.+\n)*")
_HANDOVER = re.compile(r"wattbook handover v1\n(\S+)\n(\S+)\n")


class ProofError(Exception):
    """A signature or a proof does not hold, or is not in its form."""


def to_base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def from_base64(text: str) -> bytes:
    try:
        return base64.b64decode(text, validate=True)
    except ValueError:
        raise ProofError("a hash or a signature is not base64") from None


@dataclass(frozen=True)
class VerifierKey:
    name: str
    public: bytes

    @classmethod
    def parse(cls, text: str) -> "VerifierKey":
        if parts := _KEY.fullmatch(text.strip()):
            key = cls(parts[1], from_base64(parts[3])[1:])
            if str(key) == parts[0]:
                return key
        raise ProofError("it is not an Ed25519 verifier key, such as GET /v1/log/key gives")

    @property
    def id(self) -> bytes:
        return sha256(self.name.encode() + b"\n" + _ED25519 + self.public).digest()[:4]

    def __str__(self) -> str:
        return f"{self.name}+{self.id.hex()}+{to_base64(_ED25519 + self.public)}"


@dataclass(frozen=True)
class Signer:
    name: str
    private: Ed25519PrivateKey

    @property
    def verifier(self) -> VerifierKey:
        return VerifierKey(self.name, self.private.public_key().public_bytes_raw())


def sign(text: str, *signers: Signer) -> str:
    lines = (
        f"— {each.name} {to_base64(each.verifier.id + each.private.sign(text.encode()))}\n"
        for each in signers
    )
    return f"{text}\n{''.join(lines)}"


def unchecked_text(note: str) -> str:
    return _parts(note)[0]


def opened(note: str, trusted: Iterable[VerifierKey]) -> str:
    """The text, if a trusted key signed it. Signatures of other keys are passed over."""
    (text, signatures), is_signed = _parts(note), False
    known = {(key.name, key.id): key for key in trusted}
    for line in signatures.splitlines():
        _, name, encoded = line.split(" ")
        signature = from_base64(encoded)
        if key := known.get((name, signature[:4])):
            try:
                Ed25519PublicKey.from_public_bytes(key.public).verify(signature[4:], text.encode())
            except InvalidSignature:
                raise ProofError("the signature does not fit the text") from None
            is_signed = True
    if not is_signed:
        raise ProofError("it is not signed by this key")
    return text


def _parts(note: str) -> tuple[str, str]:
    if not (parts := _NOTE.fullmatch(note)):
        raise ProofError("it is not a signed note")
    return parts[1], parts[2]


@dataclass(frozen=True)
class Checkpoint:
    origin: str
    size: int
    root: bytes

    @classmethod
    def parse(cls, text: str) -> "Checkpoint":
        parts = _CHECKPOINT.fullmatch(text)
        if not parts or len(root := from_base64(parts[3])) != HASH_BYTES:
            raise ProofError("it is not a checkpoint")
        return cls(parts[1], int(parts[2]), root)

    def __str__(self) -> str:
        return f"{self.origin}\n{self.size}\n{to_base64(self.root)}\n"


def origin_of(first_leaf: bytes) -> str:
    """A log is named by its first entry, so the name goes wherever the log goes."""
    return f"wattbook/{first_leaf[:16].hex()}"


def hand_over(old: Signer, new: Signer) -> str:
    return sign(f"wattbook handover v1\n{old.verifier}\n{new.verifier}\n", old, new)


def keys_in(handover: str) -> tuple[VerifierKey, VerifierKey]:
    """The retired key and its successor, once both are found to have signed."""
    if not (parts := _HANDOVER.fullmatch(unchecked_text(handover))):
        raise ProofError("it is not a handover")
    old, new = VerifierKey.parse(parts[1]), VerifierKey.parse(parts[2])
    opened(handover, [old])
    opened(handover, [new])
    return old, new


def successors(key: VerifierKey, handovers: Iterable[str]) -> list[VerifierKey]:
    """A key, and each that it led to. Trust never runs backwards: a retired key may be stolen."""
    keys = [key]
    for old, new in map(keys_in, handovers):
        if old == keys[-1]:
            keys.append(new)
    return keys


def checkpoint_in(note: str, trusted: list[VerifierKey]) -> Checkpoint:
    checkpoint = Checkpoint.parse(opened(note, trusted))
    if checkpoint.origin != trusted[0].name:
        raise ProofError(f"it is of the log {checkpoint.origin}, and the key of {trusted[0].name}")
    return checkpoint


class KeyHistory(Struct):
    """`key` signs now. Each handover is signed by a retired key and by its successor."""

    key: str
    handovers: list[str]


class Proof(Struct):
    hashes: list[str]
