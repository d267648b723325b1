"""The Merkle tree of RFC 6962, section 2.1: its hashes, and checking its proofs.

A proof is the hashes of some stretches of leaves. Which stretches depends on sizes alone, so the
prover and the checker work from the same list.
"""

from collections.abc import Iterable, Sequence
from hashlib import sha256

HASH_BYTES = 32
EMPTY_ROOT = sha256().digest()


def leaf_hash(stored: bytes) -> bytes:
    return sha256(b"\0" + stored).digest()


def node_hash(left: bytes, right: bytes) -> bytes:
    return sha256(b"\1" + left + right).digest()


def root_of(hashes: Sequence[bytes]) -> bytes:
    """Over subtrees of one height, of which the last may be unfinished."""
    while len(hashes) > 1:
        paired = len(hashes) & ~1
        hashes = [*map(node_hash, hashes[:paired:2], hashes[1::2]), *hashes[paired:]]
    return hashes[0] if hashes else EMPTY_ROOT


def joined(peaks: Sequence[bytes]) -> bytes:
    """The root over full subtrees, each smaller than the one before."""
    root = peaks[-1] if peaks else EMPTY_ROOT
    for peak in reversed(peaks[:-1]):
        root = node_hash(peak, root)
    return root


class Frontier:
    """A growing tree that keeps one hash for each set bit of its size."""

    def __init__(self) -> None:
        self.size = 0
        self._peaks: list[bytes] = []

    def extend(self, leaves: Iterable[bytes]) -> None:
        peaks = self._peaks
        for node in leaves:
            carry = self.size
            while carry & 1:
                node, carry = node_hash(peaks.pop(), node), carry >> 1
            peaks.append(node)
            self.size += 1

    def root(self) -> bytes:
        return joined(self._peaks)


def inclusion_path(index: int, size: int) -> list[range]:
    """The stretches that stand beside a leaf on its way to the root, nearest first."""
    path, within = [], range(size)
    while within.stop - within.start > 1:
        left, right = _halves(within)
        within, beside = (left, right) if index in left else (right, left)
        path.append(beside)
    return path[::-1]


def consistency_path(old: int, new: int) -> list[range]:
    """The largest subtree that ends the old tree, unless it is all of it, and those beside it."""
    path, within = [], range(new)
    while within.stop != old:
        left, right = _halves(within)
        within, beside = (left, right) if old <= left.stop else (right, left)
        path.append(beside)
    if within.start:
        path.append(within)
    return path[::-1]


def includes(size: int, root: bytes, index: int, leaf: bytes, proof: Sequence[bytes]) -> bool:
    if not 0 <= index < size or not _are_hashes([leaf, *proof]):
        return False
    path, node = inclusion_path(index, size), leaf
    for stretch, beside in zip(path, proof, strict=False):
        node = node_hash(beside, node) if stretch.stop <= index else node_hash(node, beside)
    return len(path) == len(proof) and node == root


def extends(new: int, new_root: bytes, old: int, old_root: bytes, proof: Sequence[bytes]) -> bool:
    """Whether the new tree begins with the old. RFC 6962 has no proof from an empty tree."""
    if not 0 < old <= new or not _are_hashes(proof):
        return False
    steps = list(zip(path := consistency_path(old, new), proof, strict=False))
    if len(path) != len(proof):
        return False
    before = after = steps.pop(0)[1] if path and path[0].stop == old else old_root
    for stretch, beside in steps:
        if stretch.start < old:
            before, after = node_hash(beside, before), node_hash(beside, after)
        else:
            after = node_hash(after, beside)
    return before == old_root and after == new_root


def _halves(stretch: range) -> tuple[range, range]:
    middle = stretch.start + (1 << (stretch.stop - stretch.start - 1).bit_length() - 1)
    return range(stretch.start, middle), range(middle, stretch.stop)


def _are_hashes(hashes: Sequence[bytes]) -> bool:
    return all(len(each) == HASH_BYTES for each in hashes)
