// Opens each page at three widths, and writes what is wrong with it.
const faults = new Set();
let drawn = 0;

const texts = new Map();

async function leadsSomewhere(link) {
  const file = link.href.split("#")[0];
  if (!texts.has(file)) texts.set(file, await fetch(file).then((response) => response.text(), () => null));
  return texts.get(file) !== null && (!link.hash || texts.get(file).includes(` id="${link.hash.slice(1)}"`));
}

async function inspect(address, width) {
  const frame = Object.assign(document.createElement("iframe"), { src: address, width, height: 800 });
  await new Promise((loaded) => {
    frame.onload = loaded;
    document.body.append(frame);
  });
  const page = frame.contentDocument;
  const fault = (what) => faults.add(`${address} at ${width}: ${what}`);

  if (page.documentElement.scrollWidth > page.documentElement.clientWidth) fault("the page scrolls sideways");
  if (page.querySelector("[src], script, link:not([href^='data:'])") || /url\(|@import/.test(page.head.innerHTML)) {
    fault("the page loads something");
  }
  if (width > 1000 && page.querySelector("#findings ul") && page.querySelector(".pages")) {
    if (page.querySelector("#findings ul").getBoundingClientRect().bottom > 800) fault("the point is below the first screen");
    frame.contentWindow.location.hash = "#table-parameters";
    if (!page.querySelector("#table-parameters").checkVisibility()) fault("an anchor that has moved shows no link");
    if (page.querySelector("#figure-well").checkVisibility()) fault("a link to a moved anchor shows unasked");
  }
  for (const folded of page.querySelectorAll("details")) folded.open = true;
  for (const table of page.querySelectorAll(".scroll")) {
    if (width > 1000 && table.scrollWidth > table.clientWidth) fault(`${table.parentNode.id} scrolls`);
  }
  for (const link of page.links) {
    const target = link.getAttribute("href");
    const exists = target.startsWith("#") ? page.querySelector(target) : link.protocol === "file:" && (await leadsSomewhere(link));
    if (!exists) fault(`broken link ${target}`);
  }
  for (const svg of page.querySelectorAll("svg")) {
    const box = svg.getBoundingClientRect();
    if (box.width === 0) continue;
    drawn += 1;
    for (const text of svg.querySelectorAll("text")) {
      const at = text.getBoundingClientRect();
      const beyond = Math.max(box.left - at.left, at.right - box.right, box.top - at.top, at.bottom - box.bottom);
      if (beyond > 1) fault(`${svg.closest("figure").id} clips "${text.textContent}"`);
    }
  }
}

(async () => {
  for (const address of ["index.html", "runs/all/index.html", "runs/all/replication.html", "runs/all/appendix.html"]) {
    for (const width of [1280, 700, 360]) await inspect(address, width);
  }
  document.querySelector("pre").textContent = [...faults, `figures drawn: ${drawn}`].join("\n");
})();
