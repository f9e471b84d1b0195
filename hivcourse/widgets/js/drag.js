// Dragging on a chart. A finger may only mean to scroll, so it edits nothing until it has tapped
// or has moved sideways; the browser takes an upright swipe for itself, and cancels the pointer.

const SLOP = 12; // px that a finger may wander and still be tapping

/** Call `report` for each event of a drag on `box`.
 * @param {HTMLElement} box @param {(event: PointerEvent) => void} report */
export function followPointer(box, report) {
  let start = { x: 0, y: 0 };
  let dragging = false;
  /** @param {PointerEvent} event */
  const travel = (event) => [Math.abs(event.clientX - start.x), Math.abs(event.clientY - start.y)];

  box.classList.add("hiv-draggable");
  box.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    box.setPointerCapture(event.pointerId);
    start = { x: event.clientX, y: event.clientY };
    dragging = event.pointerType !== "touch";
    if (dragging) report(event);
  });
  box.addEventListener("pointermove", (event) => {
    if (!box.hasPointerCapture(event.pointerId)) return;
    const [across, down] = travel(event);
    dragging ||= across > SLOP && across > down;
    if (dragging) report(event);
  });
  box.addEventListener("pointerup", (event) => {
    if (!box.hasPointerCapture(event.pointerId)) return;
    if (dragging || Math.hypot(...travel(event)) <= SLOP) report(event);
  });
}
