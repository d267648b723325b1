import { afterEach, expect, test, vi } from "vitest";
import type { Role } from "../api/routes";
import { Feed } from "./feed";
import { type Channel, mayHear } from "./items";

vi.useFakeTimers();
afterEach(() => vi.clearAllTimers());

class Line {
  sent: Record<string, unknown>[] = [];
  onopen?: () => void;
  onclose?: () => void;
  onmessage?: (event: { data: string }) => void;
  send = (text: string) => this.sent.push(JSON.parse(text));
  close = () => {};
  say = (...messages: object[]) => this.onmessage?.({ data: JSON.stringify(messages) });
}

function started(role: Role = "trader") {
  const lines: Line[] = [];
  const feed = new Feed(() => lines[lines.push(new Line()) - 1] as unknown as WebSocket);
  const watcher = {
    onTime: vi.fn(),
    onReturn: vi.fn(),
    onDismissal: vi.fn(),
    mayHear: (channel: Channel) => mayHear(role, channel),
  };
  feed.start({ key: "k" }, 10, watcher);
  function admit() {
    const line = lines.at(-1) as Line;
    line.onopen?.();
    line.say({ id: "auth", ok: true });
    return line;
  }
  return { feed, watcher, admit };
}

const fill = (seq: number) => ({ channel: "fills", seq, data: [seq] });

test("a channel of another role is never asked for", () => {
  const { feed, admit } = started("dispatcher");
  feed.listen("deals", () => {});
  feed.listen("series", () => {});
  expect(admit().sent.map((request) => request.id)).toEqual(["auth", "series"]);
});

test("a burst is batched, and a reconnect resumes with no gap or repeat", () => {
  const { feed, watcher, admit } = started();
  const batches: unknown[] = [];
  feed.listen("fills", (items) => batches.push(items));
  const first = admit();
  expect(first.sent.at(-1)).toMatchObject({ op: "subscribe", after: 10 });
  first.say(fill(11), fill(12), fill(13));
  // A heartbeat speaks only for the channels that it names.
  first.say({ channel: "heartbeat", seq: 20, now: "", channels: [] });
  first.onclose?.();
  expect(feed.status.get()).toBe("down");

  vi.advanceTimersByTime(1000);
  const second = admit();
  expect(second.sent.at(-1)).toMatchObject({ op: "subscribe", after: 13 });
  second.say(fill(13), fill(15));
  expect(batches).toEqual([[11], [12, 13], [15]]);
  expect(watcher.onReturn).toHaveBeenCalledOnce();
});

test("silence counts as down, and a revoked key ends it", () => {
  const { feed, watcher, admit } = started();
  admit();
  vi.advanceTimersByTime(16_000);
  expect(feed.status.get()).toBe("down");
  admit().say({ channel: "error", error: { cause: "unknown_key", facts: {} } });
  expect([feed.status.get(), watcher.onDismissal.mock.calls.length]).toEqual(["off", 1]);
});

test("books follow their changes, and a snapshot replaces them", () => {
  const { feed, admit } = started();
  feed.listen("book", () => {});
  const line = admit();
  const book = (snapshot: boolean, bids: string[][]) => ({
    channel: "book",
    seq: 1,
    snapshot,
    data: [{ product: "p", bids, asks: [] }],
  });
  line.say(
    book(true, [
      ["100.000", "1.000"],
      ["9.000", "2.000"],
    ]),
  );
  line.say(
    book(false, [
      ["100.000", "0.000"],
      ["-5.000", "4.000"],
      ["20.000", "3.000"],
    ]),
  );
  vi.advanceTimersByTime(250);
  expect(
    feed.books
      .get()
      ?.get("p")
      ?.bids.map(([price]) => price),
  ).toEqual(["20.000", "9.000", "-5.000"]);
  line.say({ channel: "book", seq: 2, snapshot: true, data: [] });
  expect(feed.books.get()?.size).toBe(0);
});
