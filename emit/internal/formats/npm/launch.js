// Starts a command from the package for this platform.
"use strict";

const { spawn } = require("child_process");
const { constants } = require("os");
const path = require("path");
const { isatty } = require("tty");

const own = require("./package.json");
const platforms = require("./platforms.json");

function fail(message) {
  console.error(`${own.name}: ${message}`);
  process.exit(1);
}

// Returns nothing where the C library is musl.
function glibcVersion() {
  process.report.excludeNetwork = true;
  return process.report.getReport().header.glibcVersionRuntime;
}

function findPlatform() {
  const candidates = platforms.filter((p) => p.os === process.platform && p.cpu === process.arch);
  const asksLibc = candidates.some((p) => p.libc);
  const glibc = asksLibc && glibcVersion();
  const libc = glibc ? "glibc" : "musl";

  const platform = candidates.find((p) => !p.libc || p.libc === libc);
  if (!platform) {
    const here = `${process.platform}-${process.arch}${asksLibc ? ` with ${libc}` : ""}`;
    fail(`there is no build for ${here}. There are: ${platforms.map((p) => p.package).join(", ")}`);
  }

  if (glibc && platform.glibcMin && glibc.localeCompare(platform.glibcMin, "en", { numeric: true }) < 0) {
    fail(`it needs glibc ${platform.glibcMin} or later, and this system has ${glibc}`);
  }

  return platform;
}

function findProgram(command) {
  const platform = findPlatform();
  try {
    return path.join(path.dirname(require.resolve(`${platform.package}/package.json`)), platform.commands[command]);
  } catch (error) {
    fail(
      `its package for this platform, ${platform.package}@${own.version}, is not installed.\n` +
        "Install again on this machine, without --omit=optional or --no-optional.",
    );
  }
}

module.exports = function launch(command) {
  const program = findProgram(command);

  // A terminal sends these to the program itself, which must not get them twice.
  const fromTerminal = [0, 1, 2].some(isatty) ? ["SIGINT", "SIGQUIT", "SIGBREAK"] : [];
  for (const signal of ["SIGINT", "SIGQUIT", "SIGBREAK", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"]) {
    if (signal in constants.signals) {
      process.on(signal, () => fromTerminal.includes(signal) || child.kill(signal));
    }
  }

  const child = spawn(program, process.argv.slice(2), { stdio: "inherit" });
  child.on("error", (error) => fail(`${program} does not start: ${error.message}`));
  child.on("exit", (status, signal) => {
    process.exitCode = signal ? 128 + constants.signals[signal] : status;
    if (signal && signal !== "SIGUSR1") {
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
    }
  });
};
