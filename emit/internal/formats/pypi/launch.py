"""Starts the programs that this package holds."""

import os
import signal
import sys

INTERPRETERS = {
    ".jar": ["java", "-jar"],
    ".ps1": ["powershell", "-NoProfile", "-ExecutionPolicy", "Bypass", "-File"],
}


def run(path):
    program = os.path.join(os.path.dirname(os.path.abspath(__file__)), "files", *path.split("/"))
    interpreter = INTERPRETERS.get(os.path.splitext(program)[1].lower(), [])
    arguments = interpreter + [program] + sys.argv[1:]

    if os.name == "nt":
        import subprocess

        # The console sends Ctrl-C to the program itself.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(arguments))

    # Python ignores these, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    os.execvp(arguments[0], arguments)
