// Prints the processor seconds that Chromium takes for the answer on US GDP, and the probability of two regimes.
// The browser is new, so the time includes compiling the engine's hot loops.
import { PAGE, launch } from "./browsers.mjs";

const browser = await launch("chromium");
const session = await browser.target().createCDPSession();
async function processorSeconds() {
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  return processInfo.filter(({ type }) => type === "renderer").reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

const page = await browser.newPage();
// The data lack these dates, so the page starts no work of its own.
await page.goto(`${PAGE}#data.embedded=GDPC1&from=1800`);
await page.waitForSelector("#refusal", { visible: true });
const before = await processorSeconds();
const words = await page.evaluate(async () => {
  const { engine, compareModels } = window.solowell;
  await compareModels(engine, await engine.call("open", ["{}"]));
  return document.getElementById("answer").textContent;
});
const seconds = (await processorSeconds()) - before;
console.log(JSON.stringify({ seconds, statistics: [words.match(/the probability is (\d+)%/)[1] / 100] }));
await browser.close();
