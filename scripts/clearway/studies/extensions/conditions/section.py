"""The config's section `conditions`. The sheet's contents are read into it, and are part of it."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from clearway.config.layers import Layer
from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import Fraction, Positive
from clearway.inputs.description import Description
from clearway.inputs.keys import KEYS
from clearway.inputs.sheets.headings import read_mapping
from clearway.inputs.sheets.rows import Condition
from clearway.inputs.sheets.sheet import Sheet, SheetRow, read_sheet
from clearway.questions.sampling.sampler import DEFAULT_BUDGET
from clearway.studies.extensions.scenarios.scenario import Setting, SpeciesList, SystemKeys


class Contents(Section):
    """A sheet as it was read."""

    headings: list[str]
    """The user's own."""
    rows: list[SheetRow]
    """Each row's number, its cells, and the parameters that it sets."""
    warnings: list[str] = []
    """What may have been misread."""


def _file_name(text: str | None) -> str | None:
    return None if (text or "").strip().lower() in ("", "none") else text


class Conditions(SystemKeys):
    """A sheet with a system in each row. A system's keys here fill its blank cells."""

    file: Annotated[str | None, AfterValidator(_file_name)] = None
    """A CSV, TSV or XLSX file, or `none`. Its path starts from the folder that you run in."""
    sheet: str | None = None
    """The name of a workbook's sheet. By default it is the first that has parameters."""
    column: Annotated[dict[str, str], BeforeValidator(read_mapping)] = {}
    """The key for each other heading, as in `{CD45 density: density}`. `none` keeps one out."""
    deadline: Setting = None
    """Such as `5 s`."""
    species: SpeciesList = []
    """More species, with the keys of a scenario's."""
    precision: Fraction = 0.02
    """The relative error to aim for in each row."""
    seconds_per_point: Positive = 5.0
    """A row gets fewer samples if they would take more CPU time, but enough for a 10% error."""
    most_seconds: Positive = DEFAULT_BUDGET
    """A row that would take more CPU time even so is left without an answer."""
    contents: Contents | None = None
    """Leave this out. It is filled in from the file, so that `config.json` has the sheet."""

    @model_validator(mode="before")
    @classmethod
    def _file_alone(cls, given: Any) -> Any:
        if given == []:
            return {}
        return {"file": str(given)} if isinstance(given, str | Path) else given

    @property
    def point_count(self) -> int:
        """None count towards the config's limit, since a sheet has a limit of its own."""
        return 0

    @property
    def shared(self) -> Condition:
        """What the rows share."""
        return Condition(Description(self.model_dump(include=set(KEYS))), self.deadline)

    @property
    def read(self) -> Sheet:
        """The sheet, which is empty if there is no file."""
        contents = self.contents
        return Sheet(contents.headings, contents.rows) if self.file and contents else Sheet([], [])

    def files(self, layers: Sequence[Layer]) -> dict[Path, str]:
        """Return the sheet's path, which starts from the folder of the layer that names it."""
        if self.file is None:
            return {}
        folder = next(layer for layer in reversed(layers) if _names_a_file(layer)).folder
        return {folder / os.path.expandvars(os.path.expanduser(self.file)): "conditions.file"}

    def with_files_read(self, layers: Sequence[Layer]) -> Self:
        """Read the sheet. A stored config that has its contents does without the file."""
        path = next(iter(self.files(layers)), None)
        if path is None or (self.contents and not path.exists()):
            return self
        said: list[str] = []
        with attribute_errors_to("conditions", "file"):
            sheet = read_sheet(path, self.shared, said.append, said.append, self.column, self.sheet)
        contents = Contents(headings=sheet.headings, rows=sheet.rows, warnings=said)
        return self.model_copy(update={"contents": contents})

    def doubts(self) -> list[str]:
        """List what may have been misread in the sheet."""
        return self.contents.warnings if self.contents else []


def _names_a_file(layer: Layer) -> bool:
    given = layer.values.get("conditions", {})
    return not isinstance(given, Mapping) or "file" in given
