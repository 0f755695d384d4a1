for (const slider of document.querySelectorAll(".slider")) {
  const names = JSON.parse(slider.dataset.names);
  const [button, input, output] = slider.children;
  const frames = slider.parentElement.querySelectorAll("[data-frame]");
  let timer = null;

  const show = () => {
    for (const frame of frames) frame.setAttribute("display", frame.dataset.frame === input.value ? "inline" : "none");
    output.textContent = names[input.value];
    input.setAttribute("aria-valuetext", names[input.value]);
  };
  const stop = () => {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  };
  const advance = () => {
    input.value = (input.valueAsNumber + 1) % names.length;
    show();
    if (input.value === input.max) stop();
  };

  input.addEventListener("input", () => { stop(); show(); });
  button.addEventListener("click", () => {
    if (timer !== null) return stop();
    button.textContent = "Pause";
    timer = setInterval(advance, 700);
    advance();
  });
  slider.hidden = false;
  show();
}

// For browsers whose style sheets cannot open a fold.
addEventListener("beforeprint", () => document.querySelectorAll("details.prints").forEach((fold) => (fold.open = true)));
