"""The report, in a real browser, and users' text in it."""

import base64
import gzip
import html
import json
import math
import re
import shlex
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from validation.calculator import compared

from clearway.pipeline.tables import Tables, write_csv
from support import ask, read_rows, require, snakemake

NAME = '=1+1 <script>alert(1)</script> $\\x{$ ../"a", {{ b }}'


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    require(program, "Chromium is not installed; see .ci/run")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


@pytest.fixture(autouse=True)
def pages_are_closed(request):
    """An open page goes on using the CPU."""
    browser = request.getfixturevalue("browser") if "browser" in request.fixturenames else None
    yield
    for context in browser.contexts if browser else []:
        context.close()


def opened(browser, path, width=1200, address="", **options):
    """The page with the network off, and all that it complained of or asked for."""
    size = {"width": width, "height": 800}
    page = browser.new_context(offline=True, viewport=size, **options).new_page()
    noise = []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda message: noise.append(str(message)))
    page.on("request", lambda request: request.url == path.as_uri() or noise.append(request.url))
    page.goto(path.as_uri() + address)
    return page, noise


@pytest.mark.parametrize("width", [1200, 360])
def test_the_report_opens_offline_with_every_figure(browser, quick, width):
    results = quick / "results" / "quick"
    page, noise = opened(browser, results / "report.html", width)
    loaded = page.evaluate(
        "[...document.querySelectorAll('figure img')].filter(i => i.naturalWidth)"
        ".map(i => i.closest('figure').id)"
    )
    assert sorted(loaded) == sorted(path.stem for path in results.glob("figures/*.png"))
    assert not noise
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("document.getElementById('in-short').getBoundingClientRect().bottom") < 400
    assert page.evaluate(
        "[...document.images].every(i => i.parentNode.getBoundingClientRect().right <= innerWidth)"
    )
    assert page.locator("h2").first.inner_text() == "The question"
    assert not page.locator("#claims table").first.is_visible()
    for summary in page.locator("summary").all():
        summary.press("Enter")
    assert page.locator("#claims table").first.is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert "too few samples" in page.locator(".notice").first.inner_text()
    assert (
        f"β = {Tables.in_folder(results).json('fit')['beta']:.3f}"
        in page.locator("#supp_fit").inner_text()
    )


@pytest.fixture
def report(quick):
    return quick / "results/quick/report.html"


@pytest.fixture(scope="module")
def calculator(quick, tmp_path_factory):
    """The report without its pictures and files, which are nearly all of the time to open it."""
    page = (quick / "results/quick/report.html").read_text(encoding="utf-8")
    path = tmp_path_factory.mktemp("light") / "report.html"
    path.write_text(re.sub(r'"data:[^"]+"', '"data:,"', page), encoding="utf-8")
    return path


def test_each_equation_stands_with_its_verdict_and_figure_without_javascript(browser, report):
    page, noise = opened(browser, report, java_script_enabled=False)
    for number, figure in (
        (1, "fig2"),
        (2, "fig2"),
        (3, "supp_capacitance"),
        (4, "fig3"),
        (5, "fig4"),
    ):
        section = page.locator(f"section:has(#eq{number}):has(#{figure})")
        assert section.locator(f"#eq{number} mfrac").first.is_visible()
        assert "the paper has" in section.locator(".verdict").first.inner_text()
    assert not page.locator("#system").is_visible()
    assert not noise


def test_every_link_leads_to_a_heading_or_holds_its_file(browser, report):
    page = opened(browser, report)[0]
    links = page.evaluate("[...document.links].map(a => [a.getAttribute('href'), a.download])")
    figures = len([*report.parent.glob("figures/*.png")])
    assert sum(bool(name) for _, name in links) == 2 * figures + 2  # the conditions and tables.xlsx
    for address, name in links:
        if name:
            held = base64.b64decode(address.partition(";base64,")[2])
            folder = {"conditions.csv": "tables", "tables.xlsx": "."}.get(name, "figures")
            file = report.parent / folder / name.removesuffix(".gz")
            assert (gzip.decompress(held) if name.endswith(".gz") else held) == file.read_bytes()
        else:
            assert "doi.org" in address or page.locator(address).count() == 1


def test_it_is_dark_when_asked_and_prints_light_and_unfolded(browser, report):
    page = opened(browser, report, color_scheme="dark")[0]
    state = "[getComputedStyle(document.body).backgroundColor, claims.offsetHeight]"
    dark, folded = page.evaluate(state)
    page.emulate_media(media="print")
    light, unfolded = page.evaluate(state)
    assert dark != light == "rgb(255, 255, 255)"
    assert unfolded > 10 * folded


def test_the_calculator_agrees_with_the_command_that_it_prints(browser, calculator):
    page, noise = opened(browser, calculator)
    pairs = list(compared(page, 30, 2.05, 0.03))
    scores = [one.off / math.hypot(one.error, one.answer["relative_error"]) for one in pairs]
    errors = sorted(one.error for one in pairs)
    assert errors[15] < 0.05 < errors[-1] < 0.16  # its lowest points are sparse, and good to 6%
    assert max(map(abs, scores)) < 3.5
    assert max(abs(one.chance - one.answer["chance"]) for one in pairs) < 0.1
    assert not noise


@pytest.mark.parametrize(
    ("density", "sites"), [(955, "1e4"), (955, "1e12"), (400, "2000"), (200, "5")]
)
def test_the_calculator_takes_a_number_of_sites(browser, calculator, density, sites):
    page, noise = opened(browser, calculator, address=f"#density={density}&sites={sites}")
    shown = page.evaluate("({...document.getElementById('mean-time').dataset})")
    words = shlex.split(page.inner_text("#command"))[1:]
    exact = json.loads(ask(*words, "--precision", 0.02, "--json").stdout)
    assert exact["sites"] == float(sites)
    error = math.hypot(float(shown["relativeError"]), exact["relative_error"])
    assert abs(math.log(float(shown["seconds"]) / exact["mfpt"])) < 3.5 * error < 0.5
    page.fill("[name=density]", "100")
    page.fill("[name=sites]", "1e6")
    assert "clear at the start almost surely" in page.inner_text("#mean-time")
    assert not noise


def test_the_calculator_keeps_its_state_in_the_address(browser, calculator):
    page, noise = opened(
        browser, calculator, address="#dim=2&radius=100&diffusivity=0.1&density=955"
    )
    seconds = float(page.get_attribute("#mean-time", "data-seconds"))
    assert seconds == pytest.approx(6.48e8, rel=0.1)
    page.fill("[name=diffusivity]", " 2e-1")
    page.press("[name=diffusivity]", "Enter")
    shared = opened(browser, calculator, address="#" + page.url.partition("#")[2])[0]
    page.click("nav a >> nth=0")
    for one in (page, shared):
        assert float(one.get_attribute("#mean-time", "data-seconds")) == pytest.approx(seconds / 2)
        assert one.locator("#curve .here").count() == 1
    assert not noise


def test_the_values_outlast_a_link_a_reload_and_the_back_button(browser, calculator):
    page, noise = opened(browser, calculator)
    page.fill("[name=radius]", "80")
    page.click("nav a[href='#paper']")
    page.wait_for_url("**/*at=paper")
    page.reload()
    assert page.input_value("[name=radius]") == "80"
    assert abs(page.evaluate("paper.getBoundingClientRect().top")) < 100
    page.click("nav a[href='#details']")
    page.wait_for_url("**/*at=details")
    page.go_back()
    page.reload()
    assert page.input_value("[name=radius]") == "80"
    assert not noise


def test_going_back_from_a_heading_returns_to_the_contents(browser, calculator):
    page = opened(browser, calculator)[0]
    page.fill("[name=radius]", "80")
    page.click("nav a[href='#details']")
    page.wait_for_url("**/*at=details")
    page.go_back()
    page.wait_for_function(
        "Math.abs(document.querySelector('nav').getBoundingClientRect().top) < 800"
    )
    page.wait_for_timeout(100)
    assert abs(page.evaluate("document.querySelector('nav').getBoundingClientRect().top")) < 800


def test_the_calculator_takes_what_its_own_message_names(browser, calculator):
    page = opened(browser, calculator, address="#density=5000")[0]
    ends = re.search(r"Here that is (\S+) to (\S+)", page.inner_text("#mean-time")).groups()
    for density in ends:
        page.fill("[name=density]", density)
        assert page.get_attribute("#mean-time", "data-seconds")
    for sites in ("10,000", "10 000"):
        page.fill("[name=sites]", sites)
        assert "--sites 10000 " in page.inner_text("#command")


def test_the_calculator_reads_back_every_address_that_it_writes(browser, calculator):
    page, other = (
        opened(browser, calculator)[0],
        opened(browser, calculator, address="#density=1e+3")[0],
    )
    assert '"1000/um^2"' in other.inner_text("#command")
    for typed in ("1e+3", "1E+03", "+955", "9.55e2", "1e 3", "9,5", "a&dim=3#%", ""):
        page.fill("[name=density]", typed)
        other.goto(page.evaluate("location.href"))
        other.wait_for_function("typed => system.density.value === typed", arg=typed)
        assert other.inner_text("#mean-time") == page.inner_text("#mean-time")


@pytest.mark.parametrize("blocked_by", ["the browser", "a policy", None])
def test_the_calculator_says_when_scripts_are_blocked(browser, calculator, tmp_path, blocked_by):
    if blocked_by == "a policy":  # as in a notebook's or a code host's preview
        policy = """<meta http-equiv="Content-Security-Policy" content="script-src 'none'">"""
        (tmp_path / "page.html").write_text(
            calculator.read_text().replace("<head>", f"<head>{policy}")
        )
        calculator = tmp_path / "page.html"
    page = opened(browser, calculator, java_script_enabled=blocked_by != "the browser")[0]
    assert page.get_by_text("needs JavaScript").is_visible() == bool(blocked_by)
    assert page.locator("#system").is_visible() != bool(blocked_by)


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ("density=5000", "Outside the table"),
        ("density=1", "Outside the table"),
        ("radius=1e29&dim=3", "too many particles"),
        ("dim=1&density=0.05", "no particle"),
        ("radius=1e31", "between 1e-30 and 1e30"),
        ("sites=10.000", "whole number"),
        ("diffusivity=0,1", "no comma"),
        ("radius=-5", "above 0"),
        ("sites=2.5", "whole number"),
        ("dim=constructor", "Choose a dimension"),
        ("radius=<img src=x onerror=alert(1)>%;rm", "must be a number"),
    ],
)
def test_the_calculator_neither_extrapolates_nor_guesses(browser, calculator, values, said):
    page, noise = opened(browser, calculator, address=f"#{values}")
    assert said in page.inner_text("#mean-time")
    assert page.get_attribute("#mean-time", "data-seconds") is None
    assert bool(page.inner_text("#command")) == (said == "Outside the table")
    assert not noise


@pytest.mark.thorough
def test_a_run_with_no_such_table_has_the_rest_of_the_page(browser, undisturbed):
    page, noise = opened(browser, undisturbed / "results/report.html", address="#dim=2")
    assert (page.locator("math").count(), page.locator("script").count()) == (5, 0)
    assert page.locator("nav a").all_inner_texts()[-1] == "Claims, choices and provenance"
    assert "calculator" in page.locator("#left-out + ul").inner_text()
    assert not noise


@pytest.mark.thorough
def test_a_scenarios_name_stays_text(browser, finished):
    scenario = {
        "name": NAME,
        "dim": 1,
        "radius": "1 um",
        "diffusivity": "1 um2/s",
        "occupancy": 3,
        "deadline": "1 s",
    }
    (finished / "mine.json").write_text(
        json.dumps({"scenarios": [scenario], "scan": {"precision": 0.1}})
    )
    snakemake(finished, "--configfile", "mine.json")
    results = finished / "results"
    page, noise = opened(browser, results / "report.html")
    assert page.locator("figcaption b").last.inner_text() == NAME
    assert not noise
    assert read_rows(results / "tables/scenarios.csv")[0]["scenario"] == f"'{NAME}"
    assert Tables.in_folder(results).csv("scenarios", ["scenario"]).scenario[0] == NAME
    with zipfile.ZipFile(results / "tables.xlsx") as book:
        texts = book.read("xl/sharedStrings.xml").decode()
        sheets = [book.read(name) for name in book.namelist() if "worksheets/" in name]
    for text in (html.escape(NAME, quote=False), "β, fitted", "per µm"):
        assert f"<t>{text}</t>" in texts
    assert len(sheets) == 5
    assert not any(b"<f>" in sheet for sheet in sheets)
    assert (
        len(list(results.glob("figures/scenario_1-1-script-alert-1-script-x-a-b-??????.png"))) == 1
    )


@pytest.mark.xdist_group("runs in quick")
def test_snakemakes_own_report(quick):
    snakemake(quick, "--report", "snakemake.html", "--configfile", "config/quick.yaml")
    assert "fig4.png" in (quick / "snakemake.html").read_text()


def test_names_that_look_like_other_things_survive_a_table(tmp_path):
    names = ["NA", "null", "007", "-1", "'quoted", ""]
    write_csv(tmp_path / "tables/names.csv", [{"scenario": name, "x": 1} for name in names])
    assert Tables.in_folder(tmp_path).csv("names", ["scenario"]).scenario.tolist() == names


def test_floats_survive_a_table_to_the_last_bit(tmp_path):
    values = [math.exp(power / 7) for power in range(-500, 500)]
    write_csv(tmp_path / "tables/floats.csv", [{"x": value} for value in values])
    assert Tables.in_folder(tmp_path).csv("floats").x.tolist() == values


def test_the_report_opens_with_what_its_tables_say(browser, quick):
    results = quick / "results" / "quick"
    summary = opened(browser, results / "report.html")[0].locator("#summary").inner_text()
    enough = Tables.in_folder(results).csv("what_it_takes").set_index("key").value
    for part in ("What was reproduced", "What is new", f"a {enough.dilution:.1f}-fold dilution"):
        assert part in summary


def test_what_it_takes_is_stated_alike_everywhere(quick):
    tables = Tables.in_folder(quick / "results" / "quick")
    enough = tables.csv("what_it_takes").set_index("key").value
    claims, cell = (
        tables.csv("claims").set_index("key").value,
        tables.csv("scenarios").query("given").iloc[0],
    )
    assert enough.dilution == pytest.approx(claims.dilution)
    assert cell.threshold_occupancy == pytest.approx(claims.threshold)
    radii = enough[["radius", "sites_radius", "anywhere_radius"]]
    assert list(radii) == pytest.approx([58, 82, 91], abs=1)  # as found without clearway
    # On the map, each line passes the paper's density at that radius.
    lines = pd.read_csv(quick / "results/quick/figures/new_map.csv").groupby("series", sort=False)
    crossings = [
        np.interp(955, *line.sort_values("y")[["y", "x"]].T.values)
        for name, line in lines
        if name.startswith("5 s")
    ]
    assert crossings == pytest.approx(list(radii), abs=3)  # the quick map has 20 nm cells
    assert enough.isna().tolist() == [key == "binding" for key in enough.index]
    mixing = tables.csv("mixing").query("occupancy == 300")
    assert (abs(mixing.time_ratio - mixing.law) < 4 * mixing.stderr).all()


@pytest.mark.parametrize("width", [1200, 360])
def test_the_top_has_the_range_and_the_contents_with_a_way_back(browser, report, width):
    page = opened(browser, report, width)[0]
    quoted = page.locator("#range a[href='#uncertainty'] b").all_inner_texts()
    chapter = page.locator("figure[id^=uncertainty_]").inner_text()
    assert f"from about {quoted[0]} to about {quoted[1]}" in chapter
    for part in ("one patch", "The radius matters most", "every input at its middle value"):
        assert part in chapter
    assert "CD45" in page.inner_text("#in-short")
    assert "one patch's wait" in page.inner_text("#range")
    assert "α₂ = " in page.inner_text("#summary")
    for figure in ("fig2", "fig3", "fig4", "supp_capacitance"):
        assert page.locator(f"nav a[href='#{figure}']").is_visible()
    assert page.evaluate("contents.getBoundingClientRect().top") < 800
    page.evaluate("scrollTo(0, document.body.scrollHeight / 2)")
    assert page.evaluate("document.getElementById('to-contents').getBoundingClientRect().top") < 800
    page.click("#to-contents")
    assert abs(page.evaluate("contents.getBoundingClientRect().top")) < 50
    assert page.evaluate("document.querySelector('#what_it_takes img').width") > 800


@pytest.mark.parametrize(("width", "media"), [(1200, "screen"), (360, "screen"), (660, "print")])
def test_every_column_of_the_sheet_can_be_seen(browser, report, width, media):
    page = opened(browser, report, width)[0]
    page.emulate_media(media=media)
    table = page.locator(".conditions")
    headings = list(read_rows(report.parents[2] / "config/conditions.csv")[0])
    assert all(heading in table.inner_text() for heading in headings)
    edges = table.locator("*").evaluate_all("all => all.map(e => e.getBoundingClientRect().right)")
    assert max(edges) <= width


def test_the_untouched_calculator_gives_the_headline(browser, calculator):
    page = opened(browser, calculator)[0]
    headline = float(page.inner_text("#in-short b").removesuffix(" years"))
    years, percent = re.fullmatch(r"(\d\d) years ± (\d+)%", page.inner_text("#mean-time")).groups()
    assert int(years) == pytest.approx(headline, rel=int(percent) / 100)
    page.fill("[name=density]", "280")
    assert re.fullmatch(r"0\.\d\d ± [\d.]+%", page.inner_text("#chance"))  # a relative error


@pytest.mark.parametrize("density", [1909.9, 1911])
def test_the_calculator_takes_the_occupancy_at_the_end_of_its_table(browser, calculator, density):
    page = opened(browser, calculator, address=f"#density={density}")[0]
    assert "N₀ = 60.0" in page.inner_text("#occupancy")
    assert page.get_attribute("#mean-time", "data-seconds")


def test_going_back_never_undoes_an_edit(browser, calculator):
    page = opened(browser, calculator, address="#radius=70")[0]
    for radius, heading in (("80", "paper"), ("90", "details")):
        page.click(f"nav a[href='#{heading}']")
        page.wait_for_url(f"**/*at={heading}")
        page.fill("[name=radius]", radius)
    for _ in range(2):
        page.go_back()
        page.wait_for_function("location.hash.includes('radius=90')")
        assert page.input_value("[name=radius]") == "90"


def test_the_film_plays_pauses_and_follows_its_slider(browser, quick):
    page, noise = opened(browser, quick / "results/quick/report.html")
    picture, slider = page.locator("#player .scene"), page.get_by_label("Frame", exact=True)
    page.wait_for_timeout(1500)
    assert slider.input_value() == "10"  # it waits at the clear moment until it is seen
    picture.scroll_into_view_if_needed()
    page.wait_for_function("document.querySelector('#player input').value == 3")
    page.get_by_role("button", name="Pause").click()
    paused = slider.input_value()
    page.wait_for_timeout(300)
    assert slider.input_value() == paused
    shown = set()
    for frame in ("0", "10", "20"):
        slider.fill(frame)
        shown.add(picture.get_attribute("src"))
    assert len(shown) == 3
    for name, frame in (("Next frame", "0"), ("Previous frame", "20"), ("Previous frame", "19")):
        page.get_by_role("button", name=name).click()
        assert slider.input_value() == frame
    assert not noise


def test_the_film_is_still_for_a_reader_who_asks_for_reduced_motion(browser, quick):
    page, _ = opened(browser, quick / "results/quick/report.html", reduced_motion="reduce")
    page.locator("#player").scroll_into_view_if_needed()
    page.wait_for_timeout(1500)  # which is longer than the pause at the clear moment
    assert page.get_by_label("Frame", exact=True).input_value() == "10"
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("document.querySelector('#player input').value == 12")
