"""The gallery: every exhibit of the four works under its original number, from the ledgers."""

import html
import re
from pathlib import Path

import pandas as pd

from topofate.chapter import WORKS, exhibit_label

ROMAN = ("i", "ii", "iii", "iv", "v", "vi")
SECTIONS = {"figure": "Figures", "table": "Tables", "appendix": "Appendices"}
MOST_ROWS = 80


def write_gallery(source: Path) -> None:
    processed = source / "data" / "processed"
    exhibits = pd.read_csv(processed / "exhibits.csv", keep_default_na=False)
    verdicts = pd.read_csv(processed / "comparison.csv", usecols=["exhibit", "verdict"])
    agreement = verdicts["verdict"].eq("agrees").groupby(verdicts["exhibit"]).agg(["sum", "size"])
    exhibits[["work", "name"]] = exhibits["id"].str.split("-", n=1, expand=True)
    exhibits = exhibits.join(agreement, on="id")
    (source / "gallery").mkdir()
    for work, citation in WORKS.items():
        rows = sorted(exhibits[exhibits["work"] == work].to_dict("records"), key=printed_order)
        page = work_page(source, work, citation, rows)
        (source / "gallery" / f"{work}.md").write_text(page, encoding="utf-8")


def printed_order(exhibit: dict) -> list[tuple[int, str]]:
    """Figure 6.2 before Figure 6.10, and Table IV before Table V; words come last."""
    return [rank(part) for part in re.split(r"[-.]", exhibit["name"])]


def rank(part: str) -> tuple[int, str]:
    if part.isdigit():
        return int(part), ""
    if part in ROMAN:
        return ROMAN.index(part) + 1, ""
    return 1000, part


def work_page(source: Path, work: str, citation: str, exhibits: list[dict]) -> str:
    parts = [
        f"# Gallery: {citation}",
        "Pick an exhibit by its number in the original. The captions are ours. "
        f"[About this work](../docs/sources/{work}.md); "
        "[what each status means](../docs/comparison.md#statuses).",
    ]
    sections = {
        heading: [exhibit for exhibit in exhibits if exhibit["name"].split("-")[0] == kind]
        for kind, heading in SECTIONS.items()
    }
    for heading, members in sections.items():
        links = (f"[{exhibit_label(e['name']).split(' ', 1)[1]}](#{e['id']})" for e in members)
        parts.append(f"**{heading}:** {' · '.join(links)}")
    for heading, members in sections.items():
        parts += [f"## {heading}", *(entry(source, exhibit) for exhibit in members)]
    return "\n\n".join(parts) + "\n"


def entry(source: Path, exhibit: dict) -> str:
    chapter = Path(exhibit["notebook"]).name[:2]
    facts = [f"Status: **{exhibit['status']}**", f"[Chapter {chapter}](../{exhibit['notebook']})"]
    if exhibit["path"]:
        facts.append(f"{{download}}`{Path(exhibit['path']).name} <../{exhibit['path']}>`")
    if exhibit["size"] > 0:
        facts.append(f"{exhibit['sum']:.0f} of {exhibit['size']:.0f} printed values agree")
    parts = [
        f"({exhibit['id']})=\n### {exhibit_label(exhibit['name'])}",
        f"**{literal(exhibit['title'].rstrip('.'))}.** {literal(exhibit['note'])}",
        " · ".join(facts),
        content(source, exhibit),
    ]
    return "\n\n".join(parts)


def content(source: Path, exhibit: dict) -> str:
    path = source / exhibit["path"]
    if path.suffix == ".png":
        return f"![{literal(exhibit['title'])}](../{exhibit['path']})"
    if path.suffix == ".csv":
        table = pd.read_csv(path)
        total = len(table)
        body = table.head(MOST_ROWS).to_html(index=False, na_rep="", float_format="{:.6g}".format)
    elif path.suffix == ".txt":
        lines = path.read_text(encoding="utf-8").splitlines()
        total = len(lines)
        body = f"<pre>{'<br>'.join(map(html.escape, lines[:MOST_ROWS]))}</pre>"
    else:
        return ""
    extent = f"the first {MOST_ROWS} of {total} rows" if total > MOST_ROWS else "the table"
    body = body.replace("\n", "")  # a blank line would end the block of HTML
    return f'<details class="exhibit"><summary>Show {extent}</summary><div>{body}</div></details>'


def literal(text: str) -> str:
    """Keep the asterisks, brackets and primes of chemical names from being read as Markdown."""
    return re.sub(r"([\\`*_\[\]<>$])", r"\\\1", text)
