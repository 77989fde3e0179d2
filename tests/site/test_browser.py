"""The site in Chromium. See docs/site.md for $K3CAT_BROWSER and $K3CAT_SCREENSHOTS."""

import os
import shutil
from pathlib import Path

import pytest

from tests.serving import MARKUP, served

BROWSER = os.environ.get("K3CAT_BROWSER") or shutil.which("chromium")
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]

pytestmark = pytest.mark.skipif(not BROWSER, reason="there is no chromium, and no K3CAT_BROWSER")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=FLAGS)


@pytest.fixture
def page(browser):
    """It fails on an error in a script or a policy, and on a request to another host."""
    page, faults = browser.new_page(), []
    page.set_default_timeout(90_000)
    page.on("pageerror", faults.append)
    page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
    page.on("request", lambda r: r.url.startswith(("http://127.", "data:")) or faults.append(r.url))
    yield page
    page.close()
    assert not faults


def kinds_of_page(catalog):
    def label(table, condition="1"):
        return f"{table}/{catalog.sql(f'SELECT label FROM {table} WHERE {condition}')[0]['label']}"

    return {
        "home": "-/home",
        "lattice": label("lattices", "name = 'A8^2'"),
        "perfect-form": label("lattices", "name = 'D4'"),
        "large-lattice": label("lattices", "name = 'D24'"),
        "long-numbers": label("lattices", "length(det) > 400"),
        "users-lattice": label("lattices", "det = '7'"),
        "genus": label("genera", "rank = 16"),
        "collection": "collections/my_own+v1~2E0",
        "embeddings": label("embedding_problems"),
        "k3-surface": label("k3_surfaces"),
        "k3-run": label("k3_runs"),
        "chamber": label("k3_runs").replace("runs", "chambers") + ",1",
        "reflections": label("vinberg_runs"),
        "surface": label("surfaces"),
        "table": "lattices?is_perfect=1",
        "members": "collection_members",
        "columns": "-/columns/lattices",
        "query": "collection?collection=perfect-forms-dim5",
        "not-stored": "-/find?q=E8(3)",
        "bad-input": "-/find?q=" + MARKUP[:20],
    }


@pytest.mark.slow
@pytest.mark.parametrize("width", [1280, 360])
def test_every_kind_of_page_fits_and_has_its_pictures(page, site, varied, width):
    page.set_viewport_size({"width": width, "height": 800})
    pictures = 0
    for kind, path in kinds_of_page(varied).items():
        status = page.goto(f"{site.base_url}{path}").status
        assert status == {"not-stored": 404, "bad-input": 400}.get(kind, 200), kind
        if folder := os.environ.get("K3CAT_SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{kind}-{width}.png", full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth") <= width, kind
        assert page.locator("h1").is_visible()
        for source in page.evaluate("[...document.images].map(x => x.naturalWidth && x.src)"):
            assert source, kind
            assert site.get(source).status_code == 200
            pictures += 1
    assert pictures >= 9


@pytest.mark.slow
def test_the_examples_of_the_home_page_and_a_pasted_matrix(page, site):
    page.goto(site.root)
    headings = []
    for url in page.locator(".examples a").evaluate_all("links => links.map(a => a.href)"):
        assert page.goto(url).status == 200
        headings.append(page.inner_text("h1"))
    assert headings[:-1] == ["E8", "A82", "D4", "A3", "A2", "sphere"]
    page.goto(site.root)
    page.fill("textarea", "2 7\n7 26")
    page.press("textarea", "Enter")
    page.wait_for_url("**/lattices/2-3-*")
    assert page.locator("#gram .matrix tr").count() == 2
    assert page.locator("#aut_order sup").all_inner_texts() == ["2"]  # 12 = 2^2 3
    assert not page.locator("#aut_order dt p").is_visible()
    page.click("#aut_order dt summary")
    assert "automorphism_group" in page.inner_text("#aut_order dt p")
    page.click("label:text('Magma')")
    assert "gram := Matrix(" in page.locator(".tabs pre:visible").inner_text()


def test_facets_filters_and_sorting(page, site):
    page.goto(f"{site.base_url}perfect_forms")
    page.click(".facet a[href$='rank=5']")
    page.select_option("[name=_filter_column]", "aut_order")
    page.select_option("[name=_filter_op]", "gt")
    page.fill("[name=_filter_value]", "10^3")
    page.click("button:text('Filter')")
    page.click("th a:text('det')")
    page.wait_for_url("**_sort=det")
    assert page.locator("tbody td:nth-child(4)").all_inner_texts() == ["4", "6", "162"]


def test_users_names_stay_text(page, site, varied):
    for path in [kinds_of_page(varied)["users-lattice"], "collection_members"]:
        page.goto(f"{site.base_url}{path}")
        assert MARKUP in page.inner_text("main")
        assert not page.locator("img[src=x]").count()


@pytest.mark.slow
def test_a_button_fills_a_missing_value(page, catalog):
    label = catalog.show("E7", "det").label
    with served(catalog.path, "--compute") as site:
        page.goto(f"{site.base_url}lattices/{label}")
        page.click("#kissing_number button")
        page.wait_for_selector("#kissing_number dd:text-is('126')")
    assert catalog.sql("SELECT kissing_number FROM lattices") == [{"kissing_number": 126}]
