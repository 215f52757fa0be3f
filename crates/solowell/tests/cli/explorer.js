// Moves a slider in the explorer, lets it sharpen, and writes what it then holds.
const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

async function open(address) {
  const frame = Object.assign(document.createElement("iframe"), { src: address, width: 360, height: 700 });
  await new Promise((loaded) => {
    frame.onload = loaded;
    document.body.append(frame);
  });
  return frame.contentWindow;
}

(async () => {
  const view = await open("explore.html");
  const { document: page, explorer } = view;
  const slider = page.getElementById("slider-gamma");
  slider.value = 30;
  slider.dispatchEvent(new view.Event("input"));
  while (explorer.run.steps < 4e6) await pause(20);

  const state = { k: 1, s: 1, p: 1 };
  const steps = [1, -0.5, 2, 0, -1.5, -9, 0.3].map((shock) => {
    explorer.step(state, shock, explorer.modelOf(explorer.values));
    return state.k;
  });
  const found = {
    steps,
    ...explorer.run.moments(),
    roots: explorer.run.roots,
    lower: explorer.run.medianSpell("lower"),
    command: page.getElementById("command").textContent,
    shared: (await open(view.location.href)).explorer.values,
    drawn: [...page.querySelectorAll("svg")].filter(
      (svg) => svg.querySelector(".blue[d*='M']") && !svg.innerHTML.includes("NaN"),
    ).length,
    scrolls: page.documentElement.scrollWidth > page.documentElement.clientWidth,
    requests: view.performance.getEntriesByType("resource").length,
  };
  found.potential = explorer.potential(1.1, explorer.modelOf(explorer.values));
  const ball = () => page.querySelector(".ball")?.getAttribute("d");
  const before = ball();
  await pause(500);
  found.ballMoves = ball() !== before;
  found.hasBranchLines = page.querySelector("#bifurcation .blue").getAttribute("d").includes("L");
  found.greyedBySliders = [
    ["s1", 1],
    ["s2", 0],
  ].some(([name, value]) => {
    const slider = page.getElementById(`slider-${name}`);
    slider.value = value;
    slider.dispatchEvent(new view.Event("input"));
    return page.querySelector(".stale") !== null;
  });
  page.getElementById("fitted").click();
  found.fitted = explorer.values;
  document.querySelector("pre").textContent = JSON.stringify(found);
})();
