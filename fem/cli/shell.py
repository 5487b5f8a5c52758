"""Writing a path so that the user's shell reads it as one argument."""

import re
import shlex
import sys
from contextlib import suppress
from pathlib import PurePath

_WINDOWS_SHELLS = {
    "cmd.exe": "cmd",
    "powershell.exe": "powershell",
    "pwsh.exe": "powershell",
    "bash.exe": "posix",
    "sh.exe": "posix",
}


def _shell() -> str:
    """Return the kind of the nearest shell above us. Windows has no variable that tells."""
    if sys.platform != "win32":
        return "posix"
    import psutil

    with suppress(psutil.Error):
        for parent in psutil.Process().parents():
            if kind := _WINDOWS_SHELLS.get(parent.name().lower()):
                return kind
    return "cmd"  # PowerShell reads its quotes alike, unless a name holds $ or `.


def argument(path: PurePath) -> str:
    """Return a path as it must be typed in a command."""
    text, shell = f"./{path}" if str(path).startswith("-") else str(path), _shell()
    if shell == "posix":
        return shlex.quote(text)
    if re.fullmatch(r"[\w.:+/\\-]+", text):
        return text
    if shell == "powershell":
        return "'" + re.sub("['\u2018\u2019]", r"\g<0>\g<0>", text) + "'"
    return '"' + text.replace("%", '"^%"') + '"'  # Within quotes, %NAME% would be replaced.
