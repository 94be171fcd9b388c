"""The default run's verdicts on five seeds. Run `python -m validation.verdicts`.

It exits with 1 if any verdict differs between them. Its results are in results/validate.
"""

import csv
import json
import subprocess
import sys
from pathlib import Path

from clearway.files import write_text
from clearway.studies.registry import STUDIES, load_plan

RESULTS = Path("results", "validate")
OTHER_SEEDS = (1, 2, 3, 4)


def overlay() -> Path:
    """The default config, less the points that no claim reads."""
    default = load_plan()
    config, path = default.config, RESULTS / "overlay.json"
    high = config.high_density
    dense = [n0 for n0 in high.rare_occupancies if n0 >= high.limit_from]
    values = {
        "results_dir": str(RESULTS),
        "density": {"half_widths": max(config.density.half_widths)},
        "high_density": {"dims": 2, "direct_occupancies": [], "rare_occupancies": dense},
    }
    write_text(path, json.dumps(values))
    plan = load_plan([path])
    judged = ["density", *(name for name in plan.studies if STUDIES[name].claims)]
    points = (point for name in judged for point in plan.studies[name])
    if any(plan.samples[point] != default.samples.get(point) for point in points):
        sys.exit("error: leaving those points out would change the samples at the others")
    return path


def claims(path: Path, seed: int) -> list[dict[str, str]]:
    """The claims table of one seed."""
    run = ["run", "claims", "--configfile", str(path), "--config", f"seed={seed}"]
    subprocess.run([sys.executable, "-m", "clearway", *run], check=True)
    with (RESULTS / "tables/claims.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def main() -> int:
    """Print each claim's values and verdicts."""
    path, seeds = overlay(), (load_plan().config.seed, *OTHER_SEEDS)
    tables, flips = [claims(path, seed) for seed in seeds], 0
    print(f"\n| Claim | Values with seeds {', '.join(map(str, seeds))} | Verdicts |\n|---|---|---|")
    for rows in zip(*tables, strict=True):
        verdicts = sorted({row["verdict"] for row in rows})
        values = ", ".join(f"{float(row['value']):.4g}" for row in rows)
        print(f"| {rows[0]['key']} | {values} | {' or '.join(verdicts)} |")
        flips += len(verdicts) > 1
    print(f"\n{flips} of {len(tables[0])} verdicts change with the seed")
    return int(flips > 0)


if __name__ == "__main__":
    sys.exit(main())
