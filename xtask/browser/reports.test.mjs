// The committed reports and their explorers in Chromium, with real taps and keys.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { after, afterEach, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { ROOT, launch, run, scratchFolder } from "./browsers.mjs";

const REPORTS = process.env.REPORTS ?? join(ROOT, "reports");
const PHONE = { width: 390, height: 760, isMobile: true, hasTouch: true };
let browser;
let page;

before(async () => (browser = await launch("chromium")));
afterEach(() => page?.isClosed() || page?.close());
after(() => browser.close());

async function open(address, features = []) {
  page = await browser.newPage();
  await page.setViewport(PHONE);
  const session = await page.createCDPSession();
  await session.send("Emulation.setEmulatedMedia", { features });
  await page.goto(`${pathToFileURL(REPORTS)}/${address}`);
}

const valueOf = (name) => page.$eval(`#box-${name}`, (box) => box.valueAsNumber);
const textOf = (selector) => page.$eval(selector, (element) => element.textContent);
const styleOf = (selector, key) => page.$eval(selector, (element, key) => getComputedStyle(element)[key], key);
const brightness = (colour) => colour.match(/\d+/g).slice(0, 3).reduce((sum, part) => sum + Number(part), 0) / 3;

/** Whether the element's middle is on the screen, with nothing over it. */
const isInSight = (selector) =>
  page.$eval(selector, (element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });

async function tap(selector) {
  await page.$eval(selector, (element) => element.scrollIntoView({ block: "nearest" }));
  await page.tap(selector);
}

async function type(name, text) {
  await tap(`#box-${name}`);
  await page.$eval(`#box-${name}`, (box) => box.select());
  await page.keyboard.type(`${text}\n`);
}

async function swipe(selector, across, down) {
  await page.$eval(selector, (element) => element.scrollIntoView({ block: "end" }));
  const { x, y, width, height } = await (await page.$(selector)).boundingBox();
  const [left, top] = [x + 0.8 * width, y + height / 2];
  await page.touchscreen.touchStart(left, top);
  for (let step = 1; step <= 10; step++) await page.touchscreen.touchMove(left + (across * step) / 10, top + (down * step) / 10);
  await page.touchscreen.touchEnd();
}

test("an impossible value is explained beside its box, and the controls still work, even after a reload", async () => {
  await open("paper/explore.html");
  const given = await valueOf("s1");
  await type("s1", "0.5");
  for (const reloads of [false, true]) {
    await page.waitForFunction(() => location.hash.includes("s1=0.5"));
    if (reloads) await page.reload();
    await pause(800);
    assert.match(await textOf("#fault"), /s1/);
    assert.ok(await isInSight("#fault"));
  }
  assert.match(await textOf("#given"), /paper/i);
  await tap("#given");
  assert.deepEqual([await valueOf("s1"), await textOf("#fault")], [given, ""]);
});

test("a swipe up only scrolls, and a swipe across slides", async () => {
  await open("paper/explore.html");
  assert.deepEqual((await page.$$eval("[type=range]", (all) => all.map(({ id }) => id))).slice(0, 2), ["slider-gamma", "slider-sigma"]);
  const scrolled = () => page.$eval("#controls", (controls) => controls.scrollTop);
  await page.$eval("#slider-s2", (slider) => slider.scrollIntoView({ block: "end" }));
  const [value, top] = [await valueOf("s2"), await scrolled()];
  await swipe("#slider-s2", 0, -90);
  assert.equal(await valueOf("s2"), value);
  assert.ok((await scrolled()) > top);
  await pause(1000);
  const gain = await valueOf("gamma");
  await swipe("#slider-gamma", -180, 0);
  assert.notEqual(await valueOf("gamma"), gain);
});

test("arrow keys take small steps in their own direction, and return to the paper's values", async () => {
  await open("paper/explore.html");
  const after = async (selector, name, key) => {
    await page.focus(selector);
    await page.keyboard.press(key);
    return valueOf(name);
  };
  assert.ok((await after("#slider-gamma", "gamma", "ArrowRight")) > 20.66);
  assert.equal(await after("#slider-gamma", "gamma", "ArrowLeft"), 20.66);
  const noise = await valueOf("sigma");
  const step = (await after("#box-sigma", "sigma", "ArrowUp")) - noise;
  assert.ok(step > 0 && step < 0.02);
  await tap("#fitted");
  const fitted = await valueOf("s1");
  assert.ok((await after("#slider-s1", "s1", "ArrowRight")) > fitted);
});

test("a stimulus is drawn beside the path without it, and an impossible one is explained", async () => {
  await open("paper/explore.html");
  await tap("#apply");
  assert.match(await textOf("#effect"), /% higher than without it/);
  assert.equal(await page.$$eval("#stimulus :is(.blue, .dashed)[d*='L']", (paths) => paths.length), 2);
  await page.$eval("#points", (box) => (box.value = 90));
  await tap("#apply");
  assert.doesNotMatch(await textOf("#effect"), /higher/);
  assert.ok(!(await page.$eval("#stimulus", (chart) => chart.checkVisibility())));
});

test("an explorer says whose values it shows, and its command reads its own run's sample", async () => {
  for (const name of ["compare/runs/japan", "compare/runs/postwar", "linked"]) {
    await open(`${name}/explore.html`);
    assert.match(await textOf("#whose"), /paper/);
    const folder = scratchFolder();
    run(`${(await textOf("#command")).replace("reproduce", "ingest")} --out again`, folder);
    const [again, own] = [join(folder, "again"), join(REPORTS, name)].map(
      (path) => JSON.parse(readFileSync(join(path, "manifest.json"), "utf8")).config,
    );
    assert.deepEqual({ ...again, name: "", title: "" }, { ...own, name: "", title: "" });
    await page.close();
  }
});

test("in forced colours the axes and the stable points stand out, and the summary is announced", async () => {
  await open("paper/explore.html", [
    { name: "forced-colors", value: "active" },
    { name: "prefers-color-scheme", value: "dark" },
  ]);
  const paper = brightness(await styleOf("body", "backgroundColor"));
  for (const mark of ["#saving .axes", "#saving .large"]) {
    assert.ok(Math.abs(brightness(await styleOf(mark, "stroke")) - paper) > 100, mark);
  }
  assert.equal(await page.$eval("#summary", (summary) => summary.ariaLive), "polite");
});

test("a link into the appendix lands with its heading on the screen", async () => {
  await open("paper/index.html");
  const links = await page.$$eval("a[href^='appendix.html#']", (all) => all.filter((a) => a.checkVisibility()).map((a) => a.hash));
  assert.ok(links.length > 0);
  for (const hash of new Set(links)) {
    await page.goto("about:blank");
    await page.goto(`${pathToFileURL(REPORTS)}/paper/appendix.html${hash}`);
    await pause(300);
    const heading = (target) => (target.closest("details")?.id === target.id ? target.querySelector("summary") : target);
    const top = await (await page.evaluateHandle(heading, await page.$(hash))).evaluate((one) => one.getBoundingClientRect().top);
    assert.ok(top >= -1 && top < PHONE.height / 2, `${hash}: ${top}`);
  }
});

test("on a phone a name and its probability are in sight together, however far the table is scrolled", async () => {
  for (const [address, table] of [
    ["countries/index.html", "#table-answers"],
    ["compare/index.html", "#table-verdicts"],
  ]) {
    await open(address);
    const headings = await page.$$eval(`${table} thead th`, (all) => all.map((one) => one.textContent));
    const cell = (place) => `${table} tbody tr > :nth-child(${place})`;
    await page.$eval(cell(1), (name) => name.scrollIntoView({ block: "center" }));
    const shown = await page.$$eval(`${table} thead th`, (all) => all.filter((one) => one.checkVisibility()).length);
    assert.ok(shown > 1 && (await isInSight(cell(1 + headings.findIndex((text) => /two regimes/i.test(text))))), address);
    await page.$eval(`${table} .scroll`, (frame) => (frame.scrollLeft = 1e4));
    assert.ok(await isInSight(cell(1)), address);
    await page.close();
  }
});

test("pages follow dark mode, and saved figures stay light", async () => {
  const dark = [{ name: "prefers-color-scheme", value: "dark" }];
  await open("paper/index.html", dark);
  assert.ok(brightness(await styleOf("body", "backgroundColor")) < 60);
  const shown = await page.evaluateHandle(() => [...document.querySelectorAll("figure svg")].find((svg) => svg.checkVisibility()));
  const figure = await shown.screenshot({ encoding: "base64" });
  const corner = await page.evaluate(async (data) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))]));
    const canvas = new OffscreenCanvas(8, 8).getContext("2d");
    canvas.drawImage(image, 0, 0);
    return canvas.getImageData(3, 3, 1, 1).data[0];
  }, figure);
  assert.ok(corner < 60);
  await page.close();
  await open("paper/figures/growth.svg", dark);
  assert.equal(brightness(await styleOf("path", "fill")), 255);
});
