import { expect, test, vi } from "vitest";
import { roomUnderCurve } from "./room";

// They would open the page's WebSocket.
vi.mock("../api/queries", () => ({}));

test("under a typical curve, the tightest period bounds the total, rounded down", () => {
  expect(roomUnderCurve(["100", "100", "0"], ["1", "3", "0"])).toMatch(/^133\.3330*$/);
  expect(roomUnderCurve(["200", "500"], ["0.3", "0.7"])).toMatch(/^666\.6660*$/);
});
