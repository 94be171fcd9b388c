"""The rules say what they read, write and run, and people can add their own."""

import json
import re

import pytest

from clearway import InputError
from clearway.pipeline.tables import Tables
from clearway.studies.registry import load_plan
from support import ROOT, read_rows, run, shards, snakemake, tables, write_config

OWN_RULES = """
include: {snakefile!r}

rule notes:
    input: "results/tables/fit.json"
    output: "notes/{{study}}-{{batch}}-{{stem}}.txt"
    message: "Writing my notes"
    params: seed=config["seed"], grid=config["fit"]["grid"], twice=2 * config["user"]["count"]
    shell: "echo {{params}} {{wildcards.study}} {{wildcards.batch}} {{wildcards.stem}} > {{output}}"
"""


@pytest.mark.thorough
def test_the_commands_of_a_dry_run_can_be_pasted_into_a_shell(tmp_path, undisturbed):
    folder = write_config(tmp_path / "my project")
    printed = snakemake(folder, "fit", "-np", "--config", "results_dir=my results", afresh=True)
    commands = re.findall(r"(?m)^Shell command: (.*)", printed)
    assert len(commands) == 5
    run("sh", "-ec", "\n".join(commands), cwd=folder)
    (folder / "my results").rename(folder / "results")
    assert "fit.json" in tables(folder)
    assert tables(folder).items() < tables(undisturbed).items()


def test_a_job_cannot_read_a_table_that_it_did_not_declare(undisturbed):
    declared = Tables([undisturbed / "results/tables/points/fit.csv"])
    assert len(declared.points("fit")) == 2
    with pytest.raises(LookupError, match=r"claims\.csv is not among this job's inputs"):
        declared.csv("claims")


@pytest.mark.thorough
@pytest.mark.parametrize("command", ["snakemake", "clearway run"])
def test_an_added_rule_has_the_config_its_own_section_its_message_and_any_wildcard(
    finished, command
):
    (finished / "mine.smk").write_text(OWN_RULES.format(snakefile=str(ROOT / "workflow/Snakefile")))
    (finished / "mine.yaml").write_text("user: {count: 21}")
    words = "notes/a-b-c.txt", "--configfile", "mine.yaml"
    printed = snakemake(finished, *words, snakefile=finished / "mine.smk", command=command)
    assert "Writing my notes" in printed
    assert (finished / "notes/a-b-c.txt").read_text().split() == ["2016", "20", "42", *"abc"]


def test_the_users_section_has_yamls_own_types_and_other_keys_are_still_refused(tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text("user:\n  a: [1,2, 3]\n  b:\n  c: {7: yes, d: 1e3, e: '1e3', f: 0.5}\n")
    expected = {"a": [1, 2, 3], "b": None, "c": {7: True, "d": 1000.0, "e": "1e3", "f": 0.5}}
    assert load_plan([path]).config.user == expected
    for text, problem in (
        ("user: {a: 1, a: 2}", "is given twice"),
        ("user: {a: !!python/name:os.system ''}", "put it in quotes"),
        ("users: {a: 1}", "did you mean 'user'"),
    ):
        path.write_text(text)
        with pytest.raises(InputError, match=problem):
            load_plan([path])


@pytest.mark.thorough
def test_a_config_too_large_for_a_command_line_still_runs(finished):
    notes = "é" * 40_000  # six times as long in ASCII
    (finished / "mine.yaml").write_text(f"user: {{notes: {notes}}}", encoding="utf-8")
    snakemake(finished, "resolve", "--configfile", "mine.yaml")
    assert json.loads((finished / "results/config.json").read_bytes())["user"]["notes"] == notes


def test_a_claim_whose_points_are_left_out_stays_and_the_report_says_why(undisturbed, quick):
    ours = {row["key"]: row for row in read_rows(undisturbed / "results/tables/claims.csv")}
    assert [*ours] == [row["key"] for row in read_rows(quick / "results/quick/tables/claims.csv")]
    assert ours["kappa_2d_limit"]["verdict"] == "not measured"
    assert "add new_density to figures.only" in ours["kappa_2d_limit"]["note"]
    report = (undisturbed / "results/report.html").read_text()
    assert re.search("The calculator, .*: add new_density to figures.only", report)
    assert "Fig. 2: a small gap”: add fig2 to figures.only" in report
    assert "Left out by figures.only" in (undisturbed / "printed.txt").read_text()
    assert "left-out" not in (quick / "results/quick/report.html").read_text()


@pytest.mark.parametrize(
    ("figures", "target", "remedy"),
    [
        ({"only": ["fig2", "fig4"], "omit": ["fig2"]}, "fig2", "take fig2 out of figures.omit"),
        ({}, "results/figures/fig3.pdf", "add fig3 to figures.only"),
        ({}, "collapse", "add new_density to figures.only"),
    ],
)
def test_asking_for_what_the_config_leaves_out_names_the_key(tmp_path, figures, target, remedy):
    printed = snakemake(write_config(tmp_path, figures=figures), target, status=2)
    assert re.fullmatch(f"error: the config leaves out .*: {remedy}", printed.splitlines()[-1])
    assert not shards(tmp_path)


def test_only_over_omit_is_refused_and_its_advice_works(tmp_path):
    omit, only = tmp_path / "omit.yaml", tmp_path / "only.yaml"
    omit.write_text("figures: {omit: [fig2]}")
    only.write_text("figures: {only: [fig2]}")
    with pytest.raises(InputError, match=r"figures\.only: asks for fig2, .* figures\.omit"):
        load_plan([omit, only])
    assert not load_plan([only, omit]).config.figures.wants("fig2")
    (tmp_path / "both.yaml").write_text("figures: {only: [fig2], omit: []}")
    assert load_plan([omit, tmp_path / "both.yaml"]).config.figures.wants("fig2")
