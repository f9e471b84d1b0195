// List whatever leaves its slide, is squeezed out of use, or is not typeset.
[...document.querySelectorAll(".frame")].flatMap((frame, place) => {
  const SHORTEST_PICTURE = 260; // px: below this, a figure's lettering cannot be read in a room
  const faults = [];
  const title = frame.querySelector("h1, h2").textContent;
  const report = (fault) => faults.push(`slide ${place + 1} (${title}) ${fault}`);
  const body = frame.querySelector(".body");
  const room = body.getBoundingClientRect();
  for (const element of body.querySelectorAll("p, li, table, pre, img, mjx-math, .eqno")) {
    const box = element.getBoundingClientRect();
    const beyond = [room.left - box.left, box.right - room.right];
    if (!element.matches("mjx-math:not([display])")) {
      beyond.push(room.top - box.top, box.bottom - room.bottom);
    }
    if (Math.max(...beyond) > 1) report("overflows");
    if (element.matches("img") && !(element.naturalWidth && box.height >= SHORTEST_PICTURE)) {
      report("has no room for its picture");
    }
  }
  if (/\\[([a-z]|\$/.test(frame.textContent)) report("shows TeX");
  if (frame.parentElement.querySelector("mjx-merror, merror")) report("has a faulty formula");
  return [...new Set(faults)];
});
