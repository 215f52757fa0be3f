// The web page, opened from a file in real browsers. `cargo xtask web` must have written it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, readdirSync, truncateSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { after, before, describe, test } from "node:test";
import { PAGE, ROOT, launch, run, scratchFolder } from "./browsers.mjs";

const folder = scratchFolder();
const FIXTURES = ["crates/ingest/tests/files/fixtures", "crates/solowell/tests/cli/fixtures"].map((path) => join(ROOT, path));
const US = readFileSync(join(ROOT, "data/GDPC1.csv"), "utf8").trim().split("\n").slice(-144);
/** A link to dates that the data lack, so that the page starts no long work. */
const IDLE = "#data.embedded=GDPC1&from=1800";

function written(name, contents) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

/** The bytes that a link saves. The page may make no request, so its blobs are kept as they are made. */
async function saved(page, selector) {
  const base64 = await page.$eval(selector, async (link) => {
    const reader = new FileReader();
    reader.readAsDataURL(window.blobs.get(link.href));
    await new Promise((resolve) => (reader.onload = resolve));
    return reader.result.split(",")[1];
  });
  return Buffer.from(base64, "base64");
}

const textOf = (page, selector) => page.$eval(selector, (element) => element.textContent);
const shown = (page, selector) => page.waitForSelector(selector, { visible: true });

const stateOf = async (page) => `Status: ${await textOf(page, "#status")} Refusal: ${await textOf(page, "#refusal")}`;

async function says(page, selector, words) {
  const has = (selector, words) => {
    const element = document.querySelector(selector);
    return element?.checkVisibility() && element.textContent.includes(words);
  };
  await page.waitForFunction(has, { polling: 50 }, selector, words).catch(async () => {
    assert.fail(`${selector} never said "${words}". ${await stateOf(page)}`);
  });
}

/** Waits for long work to show `selector`, and fails as soon as the page is at rest without it. */
async function finishes(page, selector) {
  await shown(page, "#progress");
  await page.waitForSelector("#progress", { hidden: true, timeout: 800_000 });
  const isShown = await page.$eval(selector, (element) => element.checkVisibility());
  assert.ok(isShown, await stateOf(page));
}

async function choose(page, path) {
  await (await page.$("#file")).uploadFile(path);
}

async function retype(page, selector, text) {
  await page.$eval(selector, (box) => box.select());
  await page.type(selector, text);
}

for (const name of process.env.BROWSERS?.split(",") ?? ["chromium", "firefox"]) {
  describe(name, () => {
    let browser;
    before(async () => (browser = await launch(name)));
    after(() => browser.close());

    async function opened(t, fragment, prepare) {
      const page = await browser.newPage();
      page.setDefaultTimeout(Number(process.env.PATIENCE ?? 60_000));
      const faults = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("request", (request) => /^(blob|data):/.test(request.url()) || request.url().startsWith(PAGE) || faults.push(request.url()));
      await page.evaluateOnNewDocument(() => {
        window.blobs = new Map();
        const create = URL.createObjectURL;
        URL.createObjectURL = (blob) => {
          const address = create(blob);
          window.blobs.set(address, blob);
          return address;
        };
      });
      if (prepare) await page.evaluateOnNewDocument(prepare);
      await page.goto(PAGE + fragment);
      t.after(async () => {
        await page.close();
        assert.deepEqual(faults, []);
      });
      return page;
    }

    test("it opens on US GDP, and its answer is the committed one", async (t) => {
      const page = await opened(t, "");
      await says(page, "#series", "144 quarterly observations from 1990Q1 to 2025Q4");
      await says(page, "#checks", "output falls in 36% of quarters, against 11%");
      await says(page, "#checks", "explains 14% of annual growth");
      assert.equal(await textOf(page, "#command"), "solowell reproduce");
      await finishes(page, "#whole");
      assert.match(await textOf(page, "#checks"), /At the fitted parameters/);

      const native = JSON.parse(readFileSync(join(ROOT, "reports/paper/results.json"))).evidence.answer;
      const [, percent] = (await textOf(page, "#answer")).match(/cannot tell whether there are two regimes.*? is (\d+)%/);
      assert.ok(Math.abs(percent / 100 - native.two_regimes) < 3 * Math.SQRT2 * native.error, percent);
      assert.match(String(await saved(page, '#answer a[download="answer.svg"]')), /^<svg xmlns/);
      assert.match(String(await saved(page, '#checks a[download="capital.csv"]')), /Depreciation a year/);

      await page.setViewport({ width: 390, height: 800 });
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      await page.type("#to", "x");
      assert.equal(await textOf(page, "#answer"), "", "an old answer is left standing");
      await says(page, "#refusal", "Last date cannot be");
    });

    test("Stop ends the work, and the keyboard starts it again", async (t) => {
      const page = await opened(t, "#data.country=FRA&from=1980&to=&2020=kept");
      await says(page, "#status", "Comparing the models");
      await page.click("#stop");
      await says(page, "#status", "Stopped");
      assert.equal(await page.evaluate(() => window.solowell.engine.busy.size), 0);
      assert.equal(await textOf(page, "#answer"), "");
      assert.equal(await textOf(page, "#command"), 'solowell reproduce --country FRA --from 1980 --set "likelihood.exclude=[]"');
      await page.keyboard.press("Enter");
      await finishes(page, "#whole");
      assert.match(await textOf(page, "#answer"), /Real GDP of France/);
    });

    test("a link restores the controls", async (t) => {
      const page = await opened(t, IDLE);
      await says(page, "#refusal", "change First date.");
      await page.select("#embedded", "2");
      await retype(page, "#from", "2001Q2");
      await page.click("#without-2020");
      await says(page, "#series", "from 2001Q2");
      const again = await opened(t, await page.evaluate(() => location.hash));
      await says(again, "#series", "German real GDP");
      assert.equal(await textOf(again, "#command"), await textOf(page, "#command"));
    });

    test("every format lists what the command line lists", async (t) => {
      const page = await opened(t, IDLE);
      await shown(page, "#refusal");
      const files = FIXTURES.flatMap((fixtures) => readdirSync(fixtures).map((file) => join(fixtures, file)));
      for (const file of [...files, join(ROOT, "reports/paper/tables/series.parquet")]) {
        const inPage = await page.evaluate(
          (name, bytes) => window.solowell.engine.call("list", ["{}", name, new Uint8Array(bytes)]).then(JSON.parse, () => null),
          basename(file),
          [...readFileSync(file)],
        );
        assert.deepEqual(inPage, JSON.parse(run(`solowell list --json --data "${file}" || echo null`)), file);
      }
    });

    test("a workbook is read, and a file's series are searched and chosen", async (t) => {
      const page = await opened(t, IDLE);
      await shown(page, "#refusal");
      await choose(page, join(FIXTURES[0], "two_sheets.xlsx"));
      await says(page, "#series", "60 quarterly observations from 1990Q1 to 2004Q4, read from the file two_sheets.xlsx");
      await choose(page, join(ROOT, "data/pwt_real_gdp.csv"));
      await says(page, "#status", "The file has 22 series");
      assert.equal(await textOf(page, "#series"), "");
      await page.type("#search", "ch");
      await says(page, "#matches", "2 of 22 series");
      await page.select("#column", "CHL");
      await says(page, "#series", "CHL: 69 annual observations from 1951 to 2019");
    });

    test("bad files are refused in the page's own terms, and the page goes on", async (t) => {
      const page = await opened(t, IDLE);
      await shown(page, "#refusal");
      const large = written("large.csv", "");
      truncateSync(large, 65 * 2 ** 20);
      const broken = readFileSync(join(ROOT, "reports/paper/tables/series.parquet")).fill(255, 4, 1500);
      for (const [file, words] of [
        [written("gap.csv", ["date,gdp", ...US.toSpliced(20, 1)].join("\n")), "with First date 1995Q"],
        [written("page.csv", "<html><b>Not found</b></html>"), "a web page"],
        [large, "larger than 64 MiB"],
        [written("broken.parquet", broken), "damaged"],
        [written("short.csv", ["date,gdp", ...US.slice(0, 9)].join("\n")), "too short"],
      ]) {
        await choose(page, file);
        await says(page, "#refusal", words);
        assert.doesNotMatch(await textOf(page, "#refusal"), /--[a-z]|solowell|sample\.\w/);
      }
      // A function that does not exist makes the Worker fail, as a panic does.
      const crash = await page.evaluate(() => window.solowell.engine.call("missing", []).catch((error) => error.constructor.name));
      assert.equal(crash, "Crash");
      await page.select("#embedded", "4");
      await says(page, "#series", "Japanese real GDP");
    });

    test("pasted and dropped text stays text", async (t) => {
      const page = await opened(t, IDLE);
      await shown(page, "#refusal");
      const name = "<img src=x onerror=alert(1)>$'";
      const cells = [`date\t${name}\tshare`, ...US.map((row, at) => `${row.replace(",", "\t")}\t${20 + Math.sin(at / 5)}`)].join("\n");
      await page.$eval("#pasted", (box, cells) => Object.assign(box, { value: cells }).dispatchEvent(new Event("input")), cells);
      await says(page, "#status", "The file has 2 series");
      await page.select("#column", await page.$eval("#column option", (option) => option.value));
      await says(page, "#checks", "choose it under Investment share");
      await page.select("#share", "share");
      await says(page, "#checks", "We build capital from measured investment");
      assert.ok((await textOf(page, "#series")).includes(name));
      assert.equal(await page.$("img"), null);
      written("pasted.txt", await saved(page, "#save-pasted"));
      const command = (await textOf(page, "#command")).replace("reproduce", "ingest");
      assert.ok(run(command, folder).includes(`Read column "${name}"`));

      await page.evaluate((text) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "dropped.csv"));
        dispatchEvent(Object.assign(new Event("drop"), { dataTransfer }));
      }, ["date,gdp", ...US].join("\n"));
      await says(page, "#series", "read from the file dropped.csv");
    });

    test("the zip holds the folder that the page's command writes", async (t) => {
      const page = await opened(t, "#data.country=ESP&from=1975&to=");
      await finishes(page, "#whole");
      await page.click("#write");
      await finishes(page, "#written");
      const archive = written(`${name}.zip`, await saved(page, "#zip"));
      execFileSync("python3", ["-m", "zipfile", "--extract", archive, join(folder, name)]);
      const [runName] = readdirSync(join(folder, name));
      assert.equal(await page.$eval("#zip", (link) => link.download), `${runName}.zip`);
      run(await textOf(page, "#command"), folder);

      const [ours, native] = [name, "reports"].map((parent) => (path) => readFileSync(join(folder, parent, runName, path)));
      const [manifest, nativeManifest] = [ours, native].map((read) => JSON.parse(read("manifest.json")));
      assert.deepEqual(manifest.config, nativeManifest.config);
      assert.deepEqual(Object.keys(manifest.files), Object.keys(nativeManifest.files));
      for (const [path, checksum] of Object.entries(manifest.files)) {
        assert.equal(createHash("sha256").update(ours(path)).digest("hex"), checksum, path);
      }
      assert.deepEqual(ours("tables/series.parquet"), native("tables/series.parquet"));
      const [answer, nativeAnswer] = [ours, native].map((read) => JSON.parse(read("results.json")).evidence.answer);
      assert.ok(Math.abs(answer.two_regimes - nativeAnswer.two_regimes) < 4 * Math.hypot(answer.error, nativeAnswer.error));

      await page.click("#read");
      await page.click('#report a[href="appendix.html"]');
      await says(page, "#report [aria-current]", "Appendix");
      assert.match(String(await saved(page, '#report a[download="models.csv"]')), /Trend|Model/);
      await page.keyboard.press("Escape");
      const explorer = await browser.newPage();
      await explorer.goto(`file://${written("explorer.html", await saved(page, "#explore"))}`);
      await explorer.waitForSelector("#density path");
      await explorer.close();
    });

    test("a browser that lacks what the page needs is told so", async (t) => {
      const page = await opened(t, "", () => delete window.DecompressionStream);
      await says(page, "#unready", "This browser lacks DecompressionStream");
    });
  });
}
