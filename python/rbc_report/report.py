"""From runs to files."""
from __future__ import annotations

import difflib
import tempfile
from contextlib import ExitStack, contextmanager
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Iterator, NamedTuple

from .chart import Sheet
from .errors import InputError
from .figures import SECTIONS, Section, sheets_of
from .inputs.run import Run


class Source(NamedTuple):
    directory: Path
    label: str
    export_options: list[str]


class Request(NamedTuple):
    output: Path
    formats: list[str]
    patterns: list[str]
    only_list: bool
    jobs: int
    version: str


def _is_wanted(name: str, patterns: list[str]) -> bool:
    return not patterns or any(fnmatchcase(name, pattern) for pattern in patterns)


def _sections(runs: list[Run], patterns: list[str]) -> dict[Section, list[Sheet]]:
    return {section: sheets_of(section, runs) for section in SECTIONS
            if not section.names or any(_is_wanted(name, patterns) for name in section.names)}


def _matching(sections: dict[Section, list[Sheet]], patterns: list[str]) -> list[Sheet]:
    sheets = [sheet for some in sections.values() for sheet in some]
    names = [sheet.name for sheet in sheets]
    names += [name for section in SECTIONS if section not in sections for name in section.names]
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in names):
            near = difflib.get_close_matches(pattern, names)
            hint = f"did you mean {' or '.join(near)}? " if near else ""
            raise InputError(f"no figure matches {pattern!r}; {hint}--list names those there are")
    return [sheet for sheet in sheets if _is_wanted(sheet.name, patterns)]


@contextmanager
def _opened(sources: list[Source]) -> Iterator[list[Run]]:
    with tempfile.TemporaryDirectory(prefix="rbc_report.") as scratch, ExitStack() as files:
        runs = []
        for index, source in enumerate(sources):
            runs.append(Run(*source, Path(scratch, f"{index}.h5")))
            files.callback(runs[-1].statistics.close)
        yield runs


def make_report(sources: list[Source], request: Request) -> list[str]:
    """Returns the lines to print."""
    with _opened(sources) as runs:
        sections = _sections(runs, request.patterns)
        sheets = _matching(sections, request.patterns)
        if request.only_list:
            return [f"{sheet.name:<48} {sheet.title}" for sheet in sheets]

        from .outputs.files import replace_index, write_figures, write_file
        from .outputs.page import page

        folder = request.output / "figures"
        images = write_figures(sheets, folder, request.formats, not request.patterns, request.jobs)
        if request.patterns:
            return [str(folder / f"{name}.{kind}") for name in images for kind in request.formats]
        replace_index(folder, list(images))
        path = request.output / "report.html"
        write_file(path, page(runs, sections, images, request.formats, request.version))
        return [str(path)]
