"""Holding a live server to every checkpoint that it has signed."""

from pathlib import Path

import httpx
import msgspec

from app.audit import notes
from app.audit.notes import Checkpoint, KeyHistory, Proof, ProofError, VerifierKey
from app.audit.remote import DeclinedError, get, pages_of
from app.files.durable import write_durably
from events import merkle


class Follower:
    """Its folder holds the last `checkpoint`, the `key` that it trusts, and any `conflicting`."""

    def __init__(self, folder: Path, key: VerifierKey | None, *, reads_entries: bool) -> None:
        self._folder = folder
        saved_key, saved = self._saved("key"), self._saved("checkpoint")
        self.key = key or (None if saved_key is None else VerifierKey.parse(saved_key))
        self.last = None if saved is None else Checkpoint.parse(notes.unchecked_text(saved))
        self._entries = merkle.Frontier() if reads_entries else None

    async def look(self, client: httpx.AsyncClient) -> Checkpoint:
        """Raises `ProofError` for an alarm, and `StoreError` if the server cannot be asked."""
        try:
            note = (await get(client, "/v1/log/checkpoint")).decode()
        except DeclinedError as error:
            if error.cause == "history_contradicted":
                raise ProofError(f"the server refuses to sign its own log ({error})") from None
            raise
        history = msgspec.json.decode(await get(client, "/v1/log/keys"), type=KeyHistory)
        try:
            trusted = notes.successors(
                self.key or VerifierKey.parse(history.key), history.handovers
            )
            head = notes.checkpoint_in(note, trusted)
            await self._check(client, head)
        except ProofError:
            write_durably(self._folder / "conflicting", note)
            raise
        if (trusted[-1], head) != (self.key, self.last) or self._saved("key") != f"{self.key}\n":
            write_durably(self._folder / "key", f"{trusted[-1]}\n")
            write_durably(self._folder / "checkpoint", note)
        self.key, self.last = trusted[-1], head
        return head

    async def _check(self, client: httpx.AsyncClient, head: Checkpoint) -> None:
        last = self.last or head
        if head.size < last.size:
            raise ProofError(f"the log had {last.size} entries, and now has {head.size}")
        proof = []
        if head.size > last.size:
            try:
                reply = await get(client, f"/v1/log/consistency?old={last.size}&new={head.size}")
            except DeclinedError as error:
                if error.status < 429:
                    raise ProofError(f"the server gives no proof ({error})") from None
                raise
            proof = list(map(notes.from_base64, msgspec.json.decode(reply, type=Proof).hashes))
        if not merkle.extends(head.size, head.root, last.size, last.root, proof):
            raise ProofError(f"the first {last.size} entries are not those that were signed before")
        if self._entries is not None:
            async for page in pages_of(client, self._entries.size, head.size):
                self._entries.extend(map(merkle.leaf_hash, page))
            if self._entries.root() != head.root:
                raise ProofError("the entries that the server gives are not those that it signed")

    def _saved(self, name: str) -> str | None:
        path = self._folder / name
        return path.read_text("utf-8") if path.exists() else None
