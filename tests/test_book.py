"""The book builds without a warning, and works from local files with no network."""

import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]
BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)

SURVEY = """() => ({
    ids: [...document.querySelectorAll('[id]')].map(e => e.id),
    links: [...document.querySelectorAll('a[href]')].map(a => a.href),
    broken_images: [...document.images].filter(i => !i.naturalWidth).map(i => i.src),
    formulas: document.querySelectorAll('.math').length,
    rendered: document.querySelectorAll('.math mjx-container').length,
    bad_formulas: [...document.querySelectorAll('mjx-merror')].map(e => e.title),
    stray_dollars: [...document.querySelectorAll('article p, article td')]
        .map(p => p.innerText).filter(text => /\\$\\S[^$]*\\$/.test(text)),
})"""


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    build = tmp_path_factory.mktemp("build")
    built = subprocess.run([sys.executable, ROOT / "book/build.py", build], capture_output=True)
    assert built.returncode == 0, built.stderr.decode()
    return build / "book"


@pytest.fixture(scope="module")
def page():
    if BROWSER is None:
        pytest.skip("there is no Chromium on PATH, so the book was built but not opened")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        page = browser.new_context(offline=True).new_page()
        page.set_default_timeout(120_000)
        yield page
        browser.close()


@pytest.fixture(scope="module")
def survey(book, page):
    """What the browser finds on each page."""
    found, faults = {}, []
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("request", lambda r: r.url.startswith("http") and faults.append(r.url))
    for path in sorted(book.glob("**/*.html")):
        if not path.relative_to(book).parts[0].startswith("_"):
            page.goto(path.as_uri())
            page.evaluate("() => window.MathJax?.startup?.promise.then(() => 0)")
            found[path] = page.evaluate(SURVEY) | {"failed_requests": faults.copy()}
            faults.clear()
    return found


def test_the_gallery_has_every_exhibit(book):
    pages = "".join(path.read_text(encoding="utf-8") for path in book.glob("gallery/*.html"))
    ids = pd.read_csv(ROOT / "data/processed/exhibits.csv")["id"]
    assert [name for name in ids if f'id="{name.replace(".", "-")}"' not in pages] == []


@pytest.mark.parametrize(
    "fault", ["broken_images", "failed_requests", "bad_formulas", "stray_dollars"]
)
def test_no_page_has(survey, fault):
    assert {path.name: found[fault] for path, found in survey.items() if found[fault]} == {}


def test_every_formula_is_rendered(survey):
    assert sum(found["formulas"] for found in survey.values()) > 100
    assert [path.name for path, f in survey.items() if f["rendered"] != f["formulas"]] == []


def test_every_local_link_leads_somewhere(survey):
    links = {urlsplit(link) for found in survey.values() for link in found["links"]}
    local = [link for link in links if link.scheme == "file"]
    broken = []
    for link in local:
        target, anchor = Path(url2pathname(link.path)), unquote(link.fragment)
        if not target.is_file() or (anchor and anchor not in survey[target]["ids"]):
            broken.append(link.geturl())
    assert local
    assert broken == []


def test_search_finds_a_chapter(book, page):
    page.goto((book / "search.html").as_uri() + "?q=Setschenow")
    page.wait_for_selector("#search-results a[href*='45_sediment_criteria']")
    assert page.locator("#search-results a[href*='13_pcbs']").count() == 0


def test_a_solution_is_folded_until_it_is_clicked(book, page):
    page.goto((book / "notebooks/53_levels_two_and_three.html").as_uri())
    solution = page.locator("details.solution").first
    assert not solution.locator(".cell").first.is_visible()
    solution.locator("summary").click()
    assert solution.locator(".cell").first.is_visible()
