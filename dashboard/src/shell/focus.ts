/** Keeps the keyboard's place when what it was on goes: a dialog, a row, or a button's use. */

const DIALOG = "[role=dialog]";
const CONTROLS = "a, button, input, textarea";

/** An element, and then each of its ancestors, with the place that it had among its siblings. */
type Trail = { element: HTMLElement; place: number }[];

function trailOf(element: HTMLElement): Trail {
  const parent = element.parentElement;
  if (!parent || element === document.body) return [];
  return [{ element, place: [...parent.children].indexOf(element) }, ...trailOf(parent)];
}

function land(element: Element | null | undefined): boolean {
  if (!(element instanceof HTMLElement)) return false;
  if (!element.matches(`${CONTROLS}, [tabindex]`)) {
    element.tabIndex = -1;
    element.addEventListener("blur", () => element.removeAttribute("tabindex"), { once: true });
  }
  element.focus({ preventScroll: true });
  return document.activeElement === element;
}

/** Never onto another control, which a second press of Enter would set off. */
function returnTo(trail: Trail): boolean {
  return trail.some(({ element, place }, depth) => {
    if (element.isConnected) return land(element);
    const parent = trail[depth + 1]?.element;
    const successor = parent?.isConnected && (parent.children[place] ?? parent.lastElementChild);
    return successor && !successor.matches(CONTROLS) && land(successor);
  });
}

export function keepFocus(): void {
  // The last place in the page (under null), and in each dialog above it.
  const places = new Map<Element | null, Trail>();
  document.addEventListener("focusin", ({ target }) => {
    if (!(target instanceof HTMLElement)) return;
    const dialog = target.closest(DIALOG);
    // Tab strays out of an open dialog for a moment, on its way round.
    if (dialog || !document.querySelector(DIALOG)) places.set(dialog, trailOf(target));
  });
  new MutationObserver(() => {
    const closed = [...places.keys()].filter((dialog) => dialog && !dialog.isConnected);
    for (const dialog of closed) places.delete(dialog);
    const trail = [...places.values()].at(-1);
    const [last, active] = [trail?.[0]?.element, document.activeElement];
    if (!trail || !last || (active !== document.body && active !== last)) return;
    if (closed.length > 0 || !last.isConnected || last.matches(":disabled")) returnTo(trail);
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["disabled"] });
}

/** Ready for typing, except on a touch screen, whose keyboard would cover what there is to read. */
export function startTyping(field: HTMLInputElement | HTMLTextAreaElement | null | undefined) {
  if (matchMedia("(pointer: coarse)").matches) return;
  field?.focus();
  if (field instanceof HTMLInputElement) field.select();
}
