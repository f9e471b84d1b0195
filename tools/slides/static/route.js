// The core route leaves out the optional slides. An address asks for it with ?core.

window.offerRoutes = () => {
  const all = [...document.querySelectorAll(".slide")];
  const button = document.querySelector(".route");
  let core = new URLSearchParams(location.search).has("core");
  let speaker = null;

  function arrange() {
    const kept = all.filter((slide) => !(core && slide.matches(".optional")));
    for (const slide of all) if (!kept.includes(slide)) slide.remove();
    // A slide that is in place is left alone: moving it would reload its explorer.
    kept.forEach((slide, i) => {
      if (!slide.isConnected) kept[i - 1].after(slide);
    });
    if (button) button.textContent = core ? "Show all the slides" : "Leave out the optional slides";
    return kept;
  }

  /** Change the route, and stay on this slide or go to the next that is kept. */
  function choose(route) {
    if (route === core) return;
    core = route;
    const later = all.slice(all.indexOf(window.Reveal.getCurrentSlide()));
    const kept = arrange();
    window.Reveal.sync();
    window.Reveal.slide(kept.indexOf(later.find((slide) => slide.isConnected) ?? kept.at(-1)));
  }

  /** The speaker's window holds two copies of the deck, which must take the room's route. */
  function tellSpeaker(route) {
    for (let i = 0; i < speaker?.length; i++) speaker[i].postMessage({ core: route }, "*");
  }

  addEventListener("message", ({ data, source }) => {
    if (typeof data?.core === "boolean" && window.Reveal.isReady()) choose(data.core);
    if (typeof data === "string" && data.includes('"heartbeat"')) {
      speaker = source;
      tellSpeaker(core);
    }
  });
  if (button) button.hidden = new URLSearchParams(location.search).has("receiver");
  button?.addEventListener("click", () => {
    tellSpeaker(!core);
    choose(!core);
    history.replaceState(null, "", location.pathname + (core ? "?core" : "") + location.hash);
    button.blur(); // or the space bar would press it again
  });
  arrange();
};
