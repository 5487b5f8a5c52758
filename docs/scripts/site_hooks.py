"""MkDocs hooks that make a site of pages which are written to be read in the repository.

- The README is the home page, and its table of pages is the menu.
- A file outside docs/ that a page links to is added to the site.
- A link from api.md to a module's source leads to that module's generated reference instead.
"""

import json
import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).parents[2]
_LINK = re.compile(r"(?<=\]\()(?!https?:)[^)#\s]+")
_PAGE = re.compile(r"\[([^]]+)\]\(docs/([^)#]+)\)")
_GROUP = re.compile(r"\| \*\*(.+)\*\* \|")


def _read(path: str) -> str:
    return (ROOT / path).read_text(encoding="utf-8")


def _resolved(page: str, link: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), link))


def _links(page: str) -> list[str]:
    """Return what a page links to. All paths are from the root of the repository."""
    return [_resolved(page, link) for link in _LINK.findall(_read(page))]


def _modules() -> dict[str, str]:
    """Return the public modules' names by their source files."""
    sources = [path for path in _links("docs/api.md") if path.endswith(".py")]
    return {s: s.removesuffix(".py").removesuffix("/__init__").replace("/", ".") for s in sources}


def _address(path: str) -> str:
    """Return where a file of the repository lies in the site."""
    if path == "README.md":
        return "index.md"
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    if module := _modules().get(path):
        return f"api/{module}.md"
    return f"repository/{path}" + ("" if Path(path).suffix else ".txt")


def _relinked(page: str) -> str:
    here = posixpath.dirname(_address(page)) or "."
    return _LINK.sub(
        lambda link: posixpath.relpath(_address(_resolved(page, link[0])), here), _read(page)
    )


def _reference(source: str, module: str) -> str:
    """Return a module's page: the names in `__all__`, or else its public classes and functions."""
    options: dict[str, Any] = {"heading_level": 1, "show_root_full_path": True}
    if "__all__" not in (code := _read(source)):
        # The functions in a law's module are its numerical kernels.
        kinds = "class" if module.startswith("materials.") else "class|def"
        options["members"] = re.findall(rf"^(?:{kinds}) ([A-Za-z]\w*)", code, re.M)
    return f"::: {module}\n    options: {json.dumps(options)}\n"


def _menu_entry(title: str, page: str) -> dict[str, Any]:
    title = title[0].upper() + title[1:]
    if page == "api.md":
        return {title: [{"Overview": page}, *({m: f"api/{m}.md"} for m in _modules().values())]}
    folder = posixpath.dirname(page)
    others = sorted(f"{folder}/{file.name}" for file in (ROOT / "docs" / folder).glob("*.md"))
    if folder and len(others) > 1:
        return {title: [{"Overview": page}, *(other for other in others if other != page)]}
    return {title: page}


def on_config(config: Any) -> None:
    config.nav = entries = [{"Home": "index.md"}]
    for row in _read("README.md").partition("\n## Manual\n")[2].splitlines():
        if group := _GROUP.match(row):
            config.nav.append({group[1]: (entries := [])})
        elif row.startswith("| ["):
            entries += [_menu_entry(*link) for link in _PAGE.findall(row.split("|")[1])]


def on_files(files: Any, config: Any) -> None:
    for source, module in _modules().items():
        files.append(File.generated(config, f"api/{module}.md", content=_reference(source, module)))

    files.append(File.generated(config, "index.md", content=_relinked("README.md")))
    pages = ["README.md", *(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]
    for page in pages:  # The list grows as pages outside docs/ are found.
        for path in _links(page):
            if path.startswith("docs/") or files.get_file_from_path(_address(path)):
                continue
            if not (ROOT / path).is_file():
                raise PluginError(f"{page} links to {path}, which is not a file")
            is_page = path.endswith(".md")
            content = _relinked(path) if is_page else (ROOT / path).read_bytes()
            hidden = InclusionLevel.NOT_IN_NAV
            files.append(File.generated(config, _address(path), content=content, inclusion=hidden))
            pages += [path] * is_page


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    return markdown if page.file.generated_by else _relinked(f"docs/{page.file.src_uri}")
