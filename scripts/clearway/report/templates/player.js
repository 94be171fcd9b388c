// Plays the film in a loop, from when it is first seen. It stays at the clear moment for a reader
// who asks for reduced motion.
(() => {
  const player = document.getElementById("player");
  const frames = JSON.parse(player.dataset.frames);
  const [button, back, forward] = player.querySelectorAll("button");
  const slider = player.querySelector("input");
  const clearMoment = Number(slider.value);
  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
  let timer = null;

  function show(index) {
    slider.value = index;
    slider.setAttribute("aria-valuetext", `frame ${index + 1} of ${frames.length}`);
    for (const picture of player.querySelectorAll("img")) picture.src = frames[index].address;
  }

  function showAndGoOn(index) {
    show(index);
    timer = setTimeout(() => showAndGoOn((index + 1) % frames.length), frames[index].milliseconds);
  }

  // The button's text changes only here and in pause. WebKit drops a click whose text was replaced
  // while the button was down.
  function playFrom(index) {
    button.textContent = "Pause";
    showAndGoOn(index);
  }

  function pauseAt(index) {
    clearTimeout(timer);
    timer = null;
    button.textContent = "Play";
    show((index + frames.length) % frames.length);
  }

  const watcher = new IntersectionObserver(entries => {
    if (!entries.some(entry => entry.isIntersecting)) return;
    watcher.disconnect();
    if (timer === null && !reducedMotion.matches) playFrom(0);
  }, {threshold: 0.25});

  const shown = () => Number(slider.value);
  button.addEventListener("click", () => (timer === null ? playFrom(shown()) : pauseAt(shown())));
  back.addEventListener("click", () => pauseAt(shown() - 1));
  forward.addEventListener("click", () => pauseAt(shown() + 1));
  slider.addEventListener("input", () => pauseAt(shown()));
  reducedMotion.addEventListener("change", () => pauseAt(clearMoment));
  player.querySelector(".controls").hidden = false;
  pauseAt(clearMoment);
  watcher.observe(player);
})();
