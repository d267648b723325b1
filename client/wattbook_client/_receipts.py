"""Checking a receipt offline: signed notes, handovers of the key, and the path to the root."""

from base64 import b64decode
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, Self

from wattbook_client._errors import BadReply, ProofFailed
from wattbook_client._wire import Model, loads


@dataclass(frozen=True, kw_only=True)
class Receipt(Model):
    """What a receipt proves: `entry` is number `seq` in a signed log of `size` entries.

    Unless it is `whole`, `entry` is the sender's part of it, on the exchange's signed word.
    """

    seq: int
    size: int
    entry: Mapping[str, Any]
    whole: bool


@dataclass(frozen=True)
class _Key:
    name: str
    id: bytes
    public: bytes

    @classmethod
    def parse(cls, text: str) -> Self:
        name, key_id, encoded = text.strip().split("+", 2)
        material = _bytes(encoded)
        digest = sha256(f"{name}\n".encode() + material).digest()
        _require(material[:1] == b"\x01" and digest[:4].hex() == key_id, "The key is damaged")
        return cls(name, digest[:4], material[1:])

    def made(self, signature: bytes, text: str) -> bool:
        try:
            from cryptography.exceptions import InvalidSignature
            from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
        except ImportError as error:
            raise ImportError(
                "Checking needs an extra: install wattbook-client[receipts]"
            ) from error
        try:
            Ed25519PublicKey.from_public_bytes(self.public).verify(signature, text.encode())
        except InvalidSignature:
            return False
        return True


class _Note:
    def __init__(self, note: str) -> None:
        # Never `splitlines`, which would also break at characters that a user's text may hold.
        text, _, signatures = note.rpartition("\n\n")
        self.lines = text.split("\n")
        self._text = text + "\n"
        self._signatures = [line.split(" ") for line in signatures.removesuffix("\n").split("\n")]

    def is_signed_by(self, keys: Iterable[_Key]) -> bool:
        for key in keys:
            for dash, name, encoded in self._signatures:
                signed = _bytes(encoded)
                is_theirs = (dash, name, signed[:4]) == ("—", key.name, key.id)
                if is_theirs and key.made(signed[4:], self._text):
                    return True
        return False


def verify_receipt(receipt: Mapping[str, Any], *, verifier_key: str) -> Receipt:
    """Check a receipt's JSON against a key that you trust, or raise `ProofFailed`."""
    try:
        return _verified(receipt, _Key.parse(verifier_key))
    except (AttributeError, BadReply, LookupError, TypeError, ValueError) as error:
        raise ProofFailed(f"The receipt or the key is not in its form: {error!r}") from error


def _verified(receipt: Mapping[str, Any], key: _Key) -> Receipt:
    seq, leaf, stored = receipt["seq"], _bytes(receipt["leaf_hash"]), receipt.get("entry")
    trusted = _with_successors(key, receipt["handovers"])

    checkpoint = _Note(receipt["checkpoint"])
    _require(checkpoint.is_signed_by(trusted), "No trusted key signed the checkpoint")
    origin, size, root = checkpoint.lines[:3]
    _require(origin == key.name, "The checkpoint is of another log")
    _require(type(seq) is int and 1 <= seq <= int(size), "The checkpoint does not cover the entry")
    reached = _root_from(leaf, seq - 1, int(size) - 1, map(_bytes, receipt["proof"]))
    _require(reached == _bytes(root), "The proof does not lead to the signed root")

    if stored is not None:
        _require(sha256(b"\x00" + stored.encode()).digest() == leaf, "The entry was changed")
        shown = stored
    else:
        part = _Note(receipt["part"])
        _require(part.is_signed_by(trusted), "No trusted key signed the part")
        *heading, shown = part.lines
        expected = ["wattbook part v1", origin, str(seq), receipt["leaf_hash"]]
        _require(heading == expected, "The part is of another entry")
    whole = stored is not None
    return Receipt(raw=receipt, seq=seq, size=int(size), entry=loads(shown), whole=whole)


def _with_successors(key: _Key, handovers: Iterable[str]) -> list[_Key]:
    trusted = [key]
    for handover in map(_Note, handovers):
        if handover.lines[0] == "wattbook handover v1":
            retired, successor = map(_Key.parse, handover.lines[1:])
            both_signed = handover.is_signed_by([retired]) and handover.is_signed_by([successor])
            if retired in trusted and both_signed:
                trusted.append(successor)
    return trusted


def _root_from(leaf: bytes, index: int, last: int, proof: Iterable[bytes]) -> bytes | None:
    """None unless the proof has exactly one hash for each sibling on the way up."""
    siblings, reached = list(proof), leaf
    if any(len(each) != 32 for each in (leaf, *siblings)):
        return None
    while last:
        if index % 2 or index < last:
            if not siblings:
                return None
            sibling = siblings.pop(0)
            pair = sibling + reached if index % 2 else reached + sibling
            reached = sha256(b"\x01" + pair).digest()
        index, last = index // 2, last // 2
    return None if siblings else reached


def _bytes(encoded: str) -> bytes:
    return b64decode(encoded, validate=True)


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise ProofFailed(otherwise)
