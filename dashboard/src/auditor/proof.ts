/** Checks a receipt by docs/log.md, with no request. WebCrypto would need HTTPS. */

import { hashes, verify } from "@noble/ed25519";
import { sha256, sha512 } from "@noble/hashes/sha2.js";
import { bytesToHex, concatBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Schemas } from "../api/routes";

hashes.sha512 = sha512;

export type Flaw =
  | "damaged_key"
  | "malformed"
  | "unsigned_checkpoint"
  | "other_log"
  | "wrong_proof"
  | "changed_entry"
  | "unsigned_part"
  | "other_entry";

/** `entry` is number `seq` of `size`. Unless `isWhole`, it is the sender's part of that entry. */
export interface Proved {
  origin: string;
  seq: number;
  size: number;
  root: string;
  entry: Schemas["Entry"];
  isWhole: boolean;
}

interface Key {
  text: string;
  name: string;
  id: string;
  point: Uint8Array;
}

class Unproved extends Error {
  constructor(readonly flaw: Flaw) {
    super(flaw);
  }
}

function demand(holds: unknown, otherwise: Flaw): asserts holds {
  if (!holds) throw new Unproved(otherwise);
}

const decoded = (base64: string) => Uint8Array.from(atob(base64), (each) => each.charCodeAt(0));
const tagged = (tag: number, ...parts: Uint8Array[]) =>
  sha256(concatBytes(Uint8Array.of(tag), ...parts));
const same = (a: Uint8Array, b: Uint8Array) => bytesToHex(a) === bytesToHex(b);

function keyOf(text: string): Key {
  const [, name, id, encoded] = /^([^+]+)\+([0-9a-f]{8})\+([A-Za-z0-9+/]{44})$/.exec(text) ?? [];
  demand(name && id && encoded, "damaged_key");
  const material = decoded(encoded);
  const digest = sha256(concatBytes(utf8ToBytes(`${name}\n`), material));
  demand(material[0] === 1 && bytesToHex(digest).startsWith(id), "damaged_key");
  return { text, name, id, point: material.slice(1) };
}

function noteOf(note: string) {
  const gap = note.lastIndexOf("\n\n");
  demand(gap >= 0, "malformed");
  const message = utf8ToBytes(note.slice(0, gap + 1));
  const signatures = note.slice(gap + 2).split("\n");
  const isSignedBy = (key: Key) =>
    signatures.some((line) => {
      const opening = `— ${key.name} `;
      if (!line.startsWith(opening)) return false;
      const signed = decoded(line.slice(opening.length));
      if (signed.length !== 68 || bytesToHex(signed.slice(0, 4)) !== key.id) return false;
      return verify(signed.slice(4), message, key.point, { zip215: false });
    });
  return { lines: note.slice(0, gap).split("\n"), isSignedBy };
}

function withSuccessors(key: Key, handovers: readonly string[]): Key[] {
  const trusted = [key];
  for (const { lines, isSignedBy } of handovers.map(noteOf)) {
    const [heading, from, to] = lines;
    const retired = trusted.find((each) => each.text === from);
    if (heading !== "wattbook handover v1" || !retired || !to) continue;
    const successor = keyOf(to);
    if (isSignedBy(retired) && isSignedBy(successor)) trusted.push(successor);
  }
  return trusted;
}

function rootFrom(leaf: Uint8Array, seq: number, size: number, proof: Uint8Array[]): Uint8Array {
  demand(Number.isSafeInteger(seq) && Number.isSafeInteger(size), "malformed");
  demand(seq >= 1 && seq <= size, "wrong_proof");
  demand(
    [leaf, ...proof].every((hash) => hash.length === 32),
    "wrong_proof",
  );
  const siblings = [...proof];
  let reached = leaf;
  // Not shifts, which would cut a long log's positions to 32 bits.
  for (let [index, last] = [seq - 1, size - 1]; last > 0; ) {
    if (index % 2 || index < last) {
      const sibling = siblings.shift();
      demand(sibling, "wrong_proof");
      reached = index % 2 ? tagged(1, sibling, reached) : tagged(1, reached, sibling);
    }
    [index, last] = [Math.floor(index / 2), Math.floor(last / 2)];
  }
  demand(siblings.length === 0, "wrong_proof");
  return reached;
}

function proved(receipt: Schemas["Receipt"], key: Key): Proved {
  const { seq, entry: stored } = receipt;
  const trusted = withSuccessors(key, receipt.handovers);
  const checkpoint = noteOf(receipt.checkpoint);
  const [origin, count = "", root = ""] = checkpoint.lines;
  demand(origin === key.name, "other_log");
  demand(trusted.some(checkpoint.isSignedBy), "unsigned_checkpoint");

  const [leaf, size] = [decoded(receipt.leaf_hash), Number(count)];
  demand(same(rootFrom(leaf, seq, size, receipt.proof.map(decoded)), decoded(root)), "wrong_proof");

  const place = { origin, seq, size, root };
  if (typeof stored === "string") {
    demand(same(tagged(0, utf8ToBytes(stored)), leaf), "changed_entry");
    return { ...place, entry: JSON.parse(stored), isWhole: true };
  }
  const { lines, isSignedBy } = noteOf(receipt.part ?? "");
  demand(trusted.some(isSignedBy), "unsigned_part");
  const heading = ["wattbook part v1", origin, seq, receipt.leaf_hash].join("\n");
  demand(lines.slice(0, -1).join("\n") === heading, "other_entry");
  return { ...place, entry: JSON.parse(lines.at(-1) ?? ""), isWhole: false };
}

/** What the text of a receipt proves to one who trusts this verifier key, or why it does not. */
export function checkReceipt(receipt: string, verifierKey: string): Proved | Flaw {
  try {
    const key = keyOf(verifierKey.trim());
    return proved(JSON.parse(receipt), key);
  } catch (error) {
    return error instanceof Unproved ? error.flaw : "malformed";
  }
}

/** The key from which all the others follow, so that it checks old receipts too. */
export function firstKey({ key, handovers }: Schemas["KeyHistory"]): string {
  return handovers[0]?.split("\n")[1] ?? key;
}
