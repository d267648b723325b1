"""Receipts from a real server, as they are and with each piece changed."""

import json

import pytest
import wattbook_client as wb
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from app.audit.notes import Signer, sign, unchecked_text
from tests.support.server import wattbook


@pytest.fixture
def traded(server, connect):
    """The verifier key, and receipts for an order that rested and one that traded."""
    seller, buyer = map(connect, server.pair())
    product, key = server.fresh_product(), seller.verifier_key()
    ask = seller.place(product, "sell", quantity=9, price=300)
    # The id holds a character at which `splitlines` would break a note.
    bid = buyer.place(product, "buy", quantity=1, price=300, client_order_id="买\u2028入")
    return key, seller.receipt(ask.seq, verifier_key=key), buyer.receipt(bid.seq, verifier_key=key)


def test_a_receipt_proves_a_whole_entry_or_the_senders_part(server, connect, traded):
    key, rested, taken = traded
    assert (rested.whole, rested.entry["command"]["quantity"]) == (True, "9.000")
    assert (taken.whole, taken.entry["command"]["client_order_id"]) == (False, "买\u2028入")
    assert wb.verify_receipt(json.loads(json.dumps(taken.raw)), verifier_key=key) == taken
    # Both edges of the tree, where paths have their odd shapes.
    operator = connect(server.operator)
    for seq in {*range(1, 6), *range(taken.size - 4, taken.size + 1)}:
        assert operator.receipt(seq, verifier_key=key).entry["seq"] == seq


def test_no_piece_of_a_receipt_can_be_changed(traded):
    key, *receipts = traded
    rested, taken = (dict(each.raw) for each in receipts)
    stranger = Signer(key.split("+")[0], Ed25519PrivateKey.generate())
    resigned = sign(unchecked_text(rested["checkpoint"]), stranger)
    seizure = sign(f"wattbook handover v1\n{key}\n{stranger.verifier}\n", stranger)
    for receipt, change, why in (
        (rested, {"entry": rested["entry"].replace("9.000", "8.000")}, "entry was changed"),
        (rested, {"seq": rested["seq"] - 1}, "does not lead"),
        (rested, {"seq": 10**9}, "does not cover"),
        (rested, {"proof": rested["proof"][:-1]}, "does not lead"),
        (rested, {"proof": rested["proof"] * 2}, "does not lead"),
        (rested, {"leaf_hash": taken["leaf_hash"]}, "does not lead"),
        (rested, {"checkpoint": resigned}, "signed the checkpoint"),
        (rested, {"checkpoint": resigned, "handovers": [seizure]}, "signed the checkpoint"),
        (rested, {"entry": None, "part": taken["part"]}, "another entry"),
        (taken, {"part": taken["part"].replace("300.000", "200.000")}, "signed the part"),
        *((taken, {name: None}, "") for name in taken if name != "entry"),
    ):
        with pytest.raises(wb.ProofFailed, match=why or None):
            wb.verify_receipt(receipt | change, verifier_key=key)
    for wrong in (str(stranger.verifier), "not a key"):
        with pytest.raises(wb.ProofFailed):
            wb.verify_receipt(rested, verifier_key=wrong)


def test_trust_follows_a_rotation_and_never_runs_back(server, connect, traded):
    old_key, before, _ = traded
    assert wattbook("audit", "rotate-key", *server.store_flags).returncode == 0
    operator = connect(server.operator)
    new_key, after = operator.verifier_key(), operator.receipt(before.seq, verifier_key=old_key)
    assert new_key != old_key
    assert wb.verify_receipt(after.raw, verifier_key=new_key).entry == before.entry
    with pytest.raises(wb.ProofFailed):
        wb.verify_receipt(before.raw | {"handovers": after.raw["handovers"]}, verifier_key=new_key)
