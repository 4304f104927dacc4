"""report.html: one file, with no script and nothing to fetch."""
from __future__ import annotations

import base64
from pathlib import Path

from ..chart import Sheet
from ..figures import Section
from ..inputs.run import Run
from .markup import Markup, joined, tag
from .tables import ranking_table, rans_table
from .verdict import verdict

TABLES = {"ranking": ranking_table, "rans": rans_table}
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
CONVENTIONS = ("All is in free-fall units, and z runs from the bottom wall to the top. Bands and "
               "bars are 95% intervals. The links under a figure lead to the folder figures/ "
               "beside this page.")


def _figure(sheet: Sheet, svg: bytes, formats: list[str]) -> Markup:
    image = tag("img", alt=sheet.title,
                src="data:image/svg+xml;base64," + base64.b64encode(svg).decode())
    links = (tag("a", f"{sheet.name}.{kind}", href=f"figures/{sheet.name}.{kind}")
             for kind in [*formats, "csv"])
    caption = tag("figcaption", tag("b", sheet.title, ". "), sheet.caption,
                  *(tag("div", remark) for remark in sheet.remarks),
                  tag("div", *links, class_="files"))
    is_wide = sheet.wide or max(map(len, sheet.rows)) > 1
    return tag("figure", image, caption, id=sheet.name, class_="" if is_wide else "narrow")


def _tables(section: Section, runs: list[Run], drawn: set[str]) -> Markup:
    if section.anchor not in TABLES:
        return Markup()
    tables = ((run, TABLES[section.anchor](run, drawn)) for run in runs)
    return joined(joined([tag("h3", run.label) if len(runs) > 1 else "", table])
                  for run, table in tables if table)


def page(runs: list[Run], sections: dict[Section, list[Sheet]], images: dict[str, bytes],
         formats: list[str], version: str) -> bytes:
    title = ", ".join(run.label for run in runs)
    body = [tag("h1", title),
            tag("section", tag("h2", "Verdict"), *(verdict(run, len(runs) == 1) for run in runs),
                id="section-verdict"),
            tag("nav", *(tag("a", section.title, href=f"#section-{section.anchor}")
                         for section in sections)),
            tag("p", CONVENTIONS)]
    for section, sheets in sections.items():
        figures = [_figure(sheet, images[sheet.name], formats) for sheet in sheets]
        body.append(tag("section", tag("h2", section.title),
                        *(figures or [tag("p", f"No figures: they need {section.needs}.")]),
                        _tables(section, runs, set(images)), id=f"section-{section.anchor}"))
    body.append(tag("footer", f"Written by rbc_report {version}."))
    head = tag("head", tag("meta", charset="utf-8"),
               tag("meta", **{"http-equiv": "Content-Security-Policy", "content": POLICY}),
               Markup('<meta name="viewport" content="width=device-width, initial-scale=1">'),
               tag("title", f"{title}: rbc_dns report"),
               tag("style", Markup(Path(__file__).with_name("page.css").read_text())))
    text = "<!DOCTYPE html>\n" + tag("html", head, tag("body", *body), lang="en") + "\n"
    return text.encode(errors="replace")
