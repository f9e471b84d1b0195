// Dragging on a chart or a slider. A finger may only mean to scroll, so it edits nothing until it
// has tapped, has moved sideways, or has taken hold of a point. The browser takes any other upright
// swipe for itself, and cancels the pointer.

const SLOP = 12; // px that a finger may wander and still be tapping

/** @typedef {{x: number, y: number}} Place  in the window, in pixels */

/** A pen scrolls a page as a finger does. @param {PointerEvent} event */
export const isFinger = (event) => ["touch", "pen"].includes(event.pointerType);

/** @param {{clientX: number, clientY: number}} event */
const placeOf = (event) => ({ x: event.clientX, y: event.clientY });

/**
 * Call `report` for each step of a drag on `box`. If `pointNear` finds a point where the drag
 * begins, that point is `held`: it moves as far as the pointer does, and does not jump to it.
 * A pointer that `accepts` refuses is left to the browser.
 * @param {HTMLElement} box
 * @param {(place: Place, held?: Place) => void} report
 * @param {{pointNear?: (place: Place, finger: boolean) => Place | undefined,
 *   accepts?: (event: PointerEvent) => boolean}} options
 */
export function followPointer(box, report, { pointNear, accepts = () => true }) {
  let start = { x: 0, y: 0 };
  /** @type {Place | undefined} */
  let held;
  let following = false;
  let dragging = false;

  box.addEventListener("pointerdown", (event) => {
    following = event.isPrimary && event.button === 0 && accepts(event);
    if (!following) return;
    box.setPointerCapture(event.pointerId);
    start = placeOf(event);
    held = pointNear?.(start, isFinger(event));
    dragging = Boolean(held) || !isFinger(event);
    if (dragging && !held) report(start);
  });
  box.addEventListener("pointermove", (event) => {
    if (!following || !box.hasPointerCapture(event.pointerId)) return;
    const [across, down] = [event.clientX - start.x, event.clientY - start.y];
    dragging ||= Math.abs(across) > Math.max(SLOP, Math.abs(down));
    if (held) report({ x: held.x + across, y: held.y + down }, held);
    else if (dragging) report(placeOf(event));
  });
  box.addEventListener("pointerup", (event) => {
    const travel = Math.hypot(event.clientX - start.x, event.clientY - start.y);
    if (following && !dragging && travel <= SLOP) report(start);
    following = false;
  });
  /** @param {TouchEvent} event */
  function keepFromScrolling(event) {
    const holds = event.touches.length === 1 && pointNear?.(placeOf(event.touches[0]), true);
    if (holds && event.cancelable) event.preventDefault();
  }
  if (pointNear) box.addEventListener("touchstart", keepFromScrolling, { passive: false });
}
