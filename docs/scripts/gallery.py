"""Run the commands of docs/gallery.md as they stand there, and renew its pictures.

    python -m docs.scripts.gallery            # all, in a few minutes
    python -m docs.scripts.gallery push-off   # the examples whose heading contains this

The title of a picture's link names the file that the commands write. It needs bash.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

DOCS = Path(__file__).parents[1]


@dataclass(frozen=True)
class Example:
    """One section of the page. `pictures` gives the written file for each picture in docs/."""

    heading: str
    commands: str
    pictures: dict[str, str]


def examples() -> list[Example]:
    """Return the sections of the gallery."""
    sections = (DOCS / "gallery.md").read_text(encoding="utf-8").split("\n## ")[1:]
    return [
        Example(
            section.partition("\n")[0],
            "".join(re.findall(r"```sh\n(.*?)```", section, re.S)),
            dict(re.findall(r'!\[[^]]*\]\((\S+) "(.+?)"\)', section)),
        )
        for section in sections
    ]


def renew(example: Example) -> None:
    """Run an example in an empty folder beside a copy of docs/examples, and take its pictures."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(DOCS / "examples", Path(folder, "docs", "examples"))
        command = ["bash", "-e", "-c", example.commands]
        subprocess.run(command, cwd=folder, env=os.environ | {"PATH": path}, check=True)
        for shown, written in example.pictures.items():
            shutil.copyfile(Path(folder, written), DOCS / shown)


def main() -> None:
    parser = argparse.ArgumentParser(description="Renew the pictures of docs/gallery.md.")
    parser.add_argument("words", nargs="*", help="parts of the headings to run; by default all")
    words = [word.lower() for word in parser.parse_args().words] or [""]
    chosen = [e for e in examples() if any(word in e.heading.lower() for word in words)]
    if not chosen:
        parser.error("no heading of docs/gallery.md contains that")
    for example in chosen:
        print(f"== {example.heading}", flush=True)
        renew(example)


if __name__ == "__main__":
    main()
