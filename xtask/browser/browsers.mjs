// Starts the browsers that the tests and the benchmark drive, and the program that they compare with.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const PAGE = pathToFileURL(join(ROOT, "target/web/solowell.html")).href;
export const PROGRAM = join(ROOT, "target/debug/xtask");

const found = (name) => execFileSync("sh", ["-c", 'command -v "$0"', name], { encoding: "utf8" }).trim();

const OPTIONS = {
  chromium: () => ({
    executablePath: found(process.env.CHROMIUM ?? "chromium"),
    // Chromium will not start as the superuser with its sandbox.
    args: ["--disable-quic", "--disable-component-update", ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])],
  }),
  firefox: () => ({ browser: "firefox", executablePath: found(process.env.FIREFOX ?? "firefox-esr") }),
};

export const launch = (name) => puppeteer.launch({ ...OPTIONS[name](), protocolTimeout: 900_000 });

/** Makes a folder that is removed when the process ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "solowell-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a command line that starts with `solowell` in a shell, as a user would, and returns what it prints. */
export function run(command, cwd) {
  const script = `solowell() { "$PROGRAM" "$@"; }; ${command}`;
  return execFileSync("sh", ["-c", script], { cwd, env: { ...process.env, PROGRAM }, encoding: "utf8", stdio: "pipe" });
}
