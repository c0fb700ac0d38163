// Starts a command from the package for this platform.
"use strict";

const { spawn } = require("child_process");
const fs = require("fs");
const { constants } = require("os");
const path = require("path");

const own = require("./package.json");
const platforms = require("./platforms.json");

const onWindows = process.platform === "win32";

function fail(message) {
  console.error(`${own.name}: ${message}`);
  process.exit(1);
}

// Returns nothing where the C library is musl.
function glibcVersion() {
  process.report.excludeNetwork = true;
  return process.report.getReport().header.glibcVersionRuntime;
}

// Returns the native build for this machine, or else the one that runs on any.
function findPlatform() {
  const candidates = platforms.filter((p) => p.os === process.platform && p.cpus && p.cpus.includes(process.arch));
  const asksLibc = candidates.some((p) => p.libc);
  const glibc = asksLibc && glibcVersion();
  const libc = glibc ? "glibc" : "musl";

  const native = candidates.find((p) => !p.libc || p.libc === libc);
  const portable = platforms.find((p) => !p.cpus && p.os === (onWindows ? "win32" : "any"));
  if (!native && !portable) {
    const here = `${process.platform}-${process.arch}${asksLibc ? ` with ${libc}` : ""}`;
    fail(`there is no build for ${here}. There are: ${platforms.map((p) => p.package).join(", ")}`);
  }

  const floor = glibc && native && native.glibcMin;
  if (floor && glibc.localeCompare(floor, "en", { numeric: true }) < 0) {
    return portable || fail(`it needs glibc ${floor} or later, and this system has ${glibc}`);
  }

  return native || portable;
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

// Returns the words that start a program, which may need an interpreter.
function commandLine(program, args) {
  const quote = (word) => `"${word.replace(/"/g, '""')}"`;
  switch (path.extname(program).toLowerCase()) {
    case ".jar":
      return ["java", "-jar", program, ...args];
    case ".ps1":
      return ["powershell", "-NoProfile", "-ExecutionPolicy", "Bypass", "-File", program, ...args];
    case ".cmd":
    case ".bat":
      return ["cmd.exe", "/d", "/s", "/c", `"${[program, ...args].map(quote).join(" ")}"`];
    default:
      return [program, ...args];
  }
}

// Lists what the program inherits: every open file, pipe and socket, under its own number.
function openDescriptors() {
  const all = ["inherit", "inherit", "inherit"];
  for (const number of attempt(() => fs.readdirSync("/dev/fd")) || []) {
    const stat = attempt(() => fs.fstatSync(Number(number)));
    const isNodes = String(attempt(() => fs.readlinkSync(`/dev/fd/${number}`))).startsWith("anon_inode");
    if (Number(number) > 2 && stat && !isNodes && (stat.mode & fs.constants.S_IFMT) !== 0) {
      all[number] = Number(number);
    }
  }

  return Array.from(all, (descriptor) => descriptor || "ignore");
}

// Reports whether the caller ignores SIGHUP. Node forgets that when it starts, so this asks the shell
// which program it ran, and Linux what the parent ignores.
function ignoresHangup() {
  const status = String(attempt(() => fs.readFileSync(`/proc/${process.ppid}/status`)));
  return path.basename(process.env._ || "") === "nohup" || /^SigIgn:.*[13579bdf]$/m.test(status);
}

function attempt(action) {
  try {
    return action();
  } catch (error) {
    return undefined;
  }
}

// Starts the program, and passes signals on to it. One that was sent to the whole group, as by Ctrl-C, has reached it
// already. A second process in the group tells: it answers only if it did not get the signal too.
function forwardSignals(signals, start) {
  let child, witness, hasEnded;
  let unanswered = [];
  const lateUntil = {};
  function ask(signal) {
    if (Date.now() < lateUntil[signal]) {
      delete lateUntil[signal];
      return;
    }

    unanswered.push(signal);
    witness.stdin.write("?\n");
  }

  function startWitness() {
    witness = spawn("/bin/sh", ["-c", "ulimit -c 0; while read -r line; do printf .; done"], {
      stdio: ["pipe", "pipe", "ignore"],
    });
    witness.stdin.on("error", () => {});
    witness.on("error", () => (witness = undefined));
    witness.stdout.on("data", (answers) => unanswered.splice(0, answers.length).forEach((s) => child.kill(s)));
    witness.on("close", (status, deadly) => {
      if (deadly && !hasEnded) {
        // Node may tell of the witness's end before it tells of the same signal's arrival here.
        if (!unanswered.includes(deadly)) {
          lateUntil[deadly] = Date.now() + 1000;
        }

        const others = unanswered.filter((signal) => signal !== deadly);
        unanswered = [];
        startWitness();
        others.forEach(ask);
      }
    });
  }

  for (const signal of signals) {
    process.on(signal, () => (witness ? ask(signal) : child.kill(signal)));
  }

  startWitness();
  child = start();
  child.on("exit", () => {
    hasEnded = true;
    witness && witness.stdin.end();
  });
}

// Starts the program, and ends as it does.
function start(words, options) {
  const child = spawn(words[0], words.slice(1), options);
  child.on("error", (error) => fail(`${words[0]} does not start: ${error.message}`));
  child.on("exit", (status, signal) => {
    process.exitCode = signal ? 128 + constants.signals[signal] : status;
    if (signal && signal !== "SIGUSR1") {
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
    }
  });

  return child;
}

module.exports = function launch(command) {
  const words = commandLine(findProgram(command), process.argv.slice(2));
  if (onWindows) {
    // The console sends these to the program itself.
    ["SIGINT", "SIGBREAK"].forEach((signal) => process.on(signal, () => {}));
    start(words, { stdio: "inherit", windowsVerbatimArguments: words[0] === "cmd.exe" });
    return;
  }

  const signals = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGUSR1", "SIGUSR2"];
  if (ignoresHangup()) {
    process.on(signals.shift(), () => {});
    words.unshift("/bin/sh", "-c", 'trap "" HUP; exec "$@"', "sh");
  }

  const stdio = openDescriptors();
  forwardSignals(signals, () => start(words, { stdio }));
};
