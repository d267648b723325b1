/** The page's one WebSocket. It connects again by itself, and resumes each channel where it was. */

import { type Credentials, dismisses } from "../api/client";
import type { Problem } from "../api/refusal";
import type { Schemas } from "../api/routes";
import { Store } from "../values/store";
import { type Books, withChanges } from "./books";
import type { Channel, Items } from "./items";

type Message =
  | Schemas["WsReply"]
  | Schemas["WsMessage"]
  | Schemas["WsBookMessage"]
  | Schemas["WsHeartbeat"]
  | Schemas["WsFarewell"];

interface Subscription {
  /** Each with the products that it wants of `book`, or null for all. */
  listeners: Map<(items: never[]) => void, readonly string[] | null>;
  after: number;
  waiting: unknown[];
}

export interface FeedWatcher {
  onTime(now: string): void;
  /** The connection is back, or the account's rights changed: what was read may be old. */
  onReturn(): void;
  onDismissal(problem: Problem): void;
  /** Asking for another role's channel would raise an alert against the account. */
  mayHear(channel: Channel): boolean;
}

const BATCH_PAUSE = 250;
// A hidden tab's timers may run only once a minute.
const LARGEST_BATCH = 5000;
const LONGEST_SILENCE = 15_000;
const LONGEST_RETRY = 4000;

export class Feed {
  readonly status = new Store<"off" | "connecting" | "live" | "down">("off");
  /** Null until the first snapshot. */
  readonly books = new Store<Books | null>(null);

  private readonly subscriptions = new Map<Channel, Subscription>();
  /** What this connection has been asked for: each channel's products, spelled out. */
  private readonly asked = new Map<Channel, string>();
  private account: { credentials: Credentials; watcher: FeedWatcher } | null = null;
  private socket: WebSocket | null = null;
  private seq = 0;
  private failures = 0;
  private hasSnapshot = false;
  private batchTimer?: ReturnType<typeof setTimeout>;
  private socketTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly open: () => WebSocket) {}

  /** `seq` is an entry that the page's first reads are sure to include. */
  start(credentials: Credentials, seq: number, watcher: FeedWatcher): void {
    this.stop();
    this.account = { credentials, watcher };
    this.seq = seq;
    for (const subscription of this.subscriptions.values()) subscription.after = seq;
    this.status.set("connecting");
    this.connect();
  }

  stop(): void {
    this.hangUp();
    this.account = null;
    for (const subscription of this.subscriptions.values()) subscription.waiting = [];
    this.books.set(null);
    this.status.set("off");
  }

  /** The listener hears of all that happens from now on, and perhaps of a moment before. */
  listen<C extends Channel>(
    channel: C,
    listener: (items: Items[C][]) => void,
    products: readonly string[] | null = null,
  ): () => void {
    const subscription: Subscription = this.subscriptions.get(channel) ?? {
      listeners: new Map(),
      after: this.seq,
      waiting: [],
    };
    this.subscriptions.set(channel, subscription);
    subscription.listeners.set(listener, products);
    // Later, so that a component that only swaps its listener keeps its place in the channel.
    const settle = () => queueMicrotask(() => this.subscribe());
    settle();
    return () => {
      subscription.listeners.delete(listener);
      settle();
    };
  }

  private connect(): void {
    const socket = this.open();
    this.socket = socket;
    socket.onopen = () => this.send({ id: "auth", op: "auth", ...this.account?.credentials });
    socket.onclose = () => this.retry();
    socket.onmessage = ({ data }) => {
      this.expectMore();
      const frame: Message | Message[] = JSON.parse(data);
      for (const message of [frame].flat()) if (this.socket === socket) this.receive(message);
    };
    this.expectMore();
  }

  /** A cut cable closes nothing, but it stops the heartbeats. */
  private expectMore(): void {
    clearTimeout(this.socketTimer);
    this.socketTimer = setTimeout(() => this.retry(), LONGEST_SILENCE);
  }

  private hangUp(): void {
    clearTimeout(this.socketTimer);
    if (this.socket) {
      Object.assign(this.socket, { onopen: null, onclose: null, onmessage: null }).close();
    }
    this.socket = null;
    this.asked.clear();
  }

  private retry(): void {
    this.hangUp();
    this.status.set("down");
    const pause = Math.min(LONGEST_RETRY, 250 * 2 ** this.failures++);
    this.socketTimer = setTimeout(() => this.connect(), pause * (0.5 + Math.random() / 2));
  }

  private send(request: object): void {
    this.socket?.send(JSON.stringify(request));
  }

  private subscribe(): void {
    for (const [channel, { listeners, after }] of this.subscriptions) {
      if (listeners.size === 0) this.subscriptions.delete(channel);
      if (listeners.size === 0 && channel === "book") this.books.set(null);
      if (this.status.get() !== "live" || !this.account?.watcher.mayHear(channel)) continue;

      const wishes = [...listeners.values()];
      const products = wishes.includes(null) ? undefined : [...new Set(wishes.flat())].sort();
      const wanted = listeners.size === 0 ? undefined : `${products}`;
      if (wanted === this.asked.get(channel)) continue;
      if (this.asked.delete(channel)) this.send({ op: "unsubscribe", channel });
      if (wanted === undefined) continue;
      this.asked.set(channel, wanted);
      this.send({ id: channel, op: "subscribe", channel, after, products });
    }
  }

  private receive(message: Message): void {
    if ("ok" in message) {
      if (message.error) this.hearRefusal(message.error, message.id);
      else if (message.id === "auth") this.begin();
    } else if (message.channel === "error") {
      this.hearRefusal(message.error, "auth");
    } else if (message.channel === "heartbeat") {
      this.failures = 0;
      this.seq = message.seq;
      for (const channel of message.channels) {
        const subscription = this.subscriptions.get(channel);
        if (subscription) subscription.after = Math.max(subscription.after, message.seq);
      }
      this.account?.watcher.onTime(message.now);
    } else {
      this.hold(message);
    }
  }

  private begin(): void {
    const wasDown = this.status.get() === "down";
    this.status.set("live");
    this.subscribe();
    if (wasDown) this.account?.watcher.onReturn();
  }

  private hearRefusal(problem: Problem, id: unknown): void {
    const subscription = this.subscriptions.get(id as Channel);
    if (dismisses(problem)) {
      const watcher = this.account?.watcher;
      this.stop();
      watcher?.onDismissal(problem);
    } else if (subscription && problem.facts.message?.includes("`after`")) {
      // This server's log is shorter: a replica that is behind, or a restored copy.
      const end = Number(/\d+$/.exec(problem.facts.message)?.[0] ?? 0);
      subscription.after = Math.min(subscription.after, end);
      this.retry();
    } else if (id === "auth" || problem.status >= 429) {
      this.retry();
    }
    // Any other refusal is of a channel that the account has lost, which then stays silent.
  }

  private hold(message: Schemas["WsMessage"] | Schemas["WsBookMessage"]): void {
    const subscription = this.subscriptions.get(message.channel);
    if (!subscription) return;
    if (!("snapshot" in message)) {
      if (message.seq <= subscription.after) return;
      subscription.after = message.seq;
    } else if (message.snapshot) {
      subscription.waiting = [];
      this.hasSnapshot = true;
    }
    for (const item of message.data) subscription.waiting.push(item);
    const isDue = this.batchTimer === undefined || subscription.waiting.length > LARGEST_BATCH;
    if (isDue || this.hasSnapshot) this.deliver();
  }

  /** At once after a quiet spell, and then a few times a second. */
  private deliver(): void {
    clearTimeout(this.batchTimer);
    this.batchTimer = undefined;
    for (const [channel, subscription] of [...this.subscriptions]) {
      const items = subscription.waiting as never[];
      const isNew = channel === "book" && this.hasSnapshot;
      if (items.length === 0 && !isNew) continue;
      subscription.waiting = [];
      this.batchTimer ??= setTimeout(() => this.deliver(), BATCH_PAUSE);
      if (channel === "book") {
        const before = isNew ? new Map() : this.books.get();
        this.hasSnapshot = false;
        this.books.set(before && withChanges(before, items));
      }
      for (const listener of [...subscription.listeners.keys()]) listener(items);
    }
  }
}
