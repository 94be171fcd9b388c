"""The docs' commands run, their derived parts are current, and their links lead somewhere."""

import doctest
import re
import runpy
import shlex
from importlib import import_module

import pytest
from matplotlib.mathtext import MathTextParser

import clearway
from clearway.studies.registry import load_plan
from support import ROOT, ask, run, snakemake, write_config

pytestmark = pytest.mark.thorough

PAGES = sorted([*ROOT.glob("*.md"), ROOT / "config/README.md", *ROOT.glob("docs/*.md")])
GENERATE = runpy.run_path(str(ROOT / "docs/generate.py"))


def blocks(language):
    return [
        block
        for page in PAGES
        for block in re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)
    ]


@pytest.mark.parametrize("block", blocks("console"), ids=lambda block: block[2:40])
def test_a_shown_command_prints_what_is_shown(block):
    for step in block.replace("\\\n", "").split("$ ")[1:]:
        command, _, shown = step.partition("\n")
        printed = ask(*shlex.split(command)[1:]).stdout
        assert GENERATE["as_shown"](printed, shown) == shown, "run `make docs`"


def test_the_shown_workflow_commands_are_understood(tmp_path):
    lines = {
        line.split("#")[0].strip()
        for block in blocks("sh")
        for line in block.replace("\\\n", "").splitlines()
    }
    commands = [shlex.split(line) for line in sorted(lines)]
    ask("init", tmp_path)
    write_config(tmp_path)  # which is quicker to plan
    checked = 0
    for words in commands:
        if words[:1] == ["make"]:
            run(*words, "--dry-run")
        elif words[:1] == ["snakemake"] or words[:2] == ["clearway", "run"]:
            arguments = words[1:] if words[0] == "snakemake" else words[2:]
            if not {"--report", "--profile"} & set(arguments):  # these have tests of their own
                flags = ["--dry-run", "--quiet", "all"]
                snakemake(tmp_path, *arguments, *flags, command="clearway run")
                checked += 1
    assert checked > 2


@pytest.mark.parametrize("block", blocks("yaml"), ids=lambda block: block[:20])
def test_a_shown_config_is_valid_and_changes_the_plan(block, tmp_path):
    (tmp_path / "shown.yaml").write_text(block)
    assert load_plan([tmp_path / "shown.yaml"]).config != load_plan().config


def test_the_python_examples():
    examples = "\n".join([*blocks("pycon"), clearway.__doc__])
    test = doctest.DocTestParser().get_doctest(examples, {}, "docs", None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > 5
    assert not failed


def test_the_readmes_count_of_verdicts_is_the_claims_tables():
    table = (ROOT / "docs/results.md").read_text()
    counts = re.findall(r"^- ((?:By the paper's|With better).*)", table, re.MULTILINE)
    assert len(counts) == 2
    assert all(line in (ROOT / "README.md").read_text() for line in counts)


def test_derived_files_are_current():
    for path, text in GENERATE["derived_files"]().items():
        assert path.read_text() == text, f"{path} is out of date: run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r'(?:\]\(|src=")(?!http)([^)"#]*)#?([^)"]*)', page.read_text()
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", path.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_inline_mathematics_is_latex_that_markdown_leaves_alone(page):
    prose = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text())
    assert "$" not in re.sub(r"\$[^$\n]+\$", "", prose)
    for formula in re.findall(r"\$[^$\n]+\$", prose):
        assert not re.search(r"[*<>|]|\\[^a-zA-Z]|\}_", formula), formula
        spelled = re.sub(r"\\(gt|lt|ge|le)\b", "=", formula)  # which Matplotlib's parser lacks
        MathTextParser("path").parse(spelled)


def test_the_examples_in_the_public_docstrings_run():
    modules = {getattr(clearway, name).__module__ for name in clearway.__all__}
    public = {name: getattr(clearway, name) for name in clearway.__all__}
    results = [doctest.testmod(import_module(name), extraglobs=public) for name in sorted(modules)]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)
