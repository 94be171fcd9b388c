"""A description with uncertain values, and the exact systems that can be drawn from it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from clearway.errors import InputError
from clearway.inputs.description import Description, Place
from clearway.inputs.keys import rivals
from clearway.inputs.spreads import Spread, read_spread


class Input(NamedTuple):
    """One uncertain value of a description."""

    parameter: str  # its key, or NAME.KEY for a species' own
    place: Place
    spread: Spread


class Uncertain:
    """A description in which some values are uncertain. They are independent of each other."""

    def __init__(self, description: Description) -> None:
        self._description = description
        self._given = [description.values, *description.species]
        self.inputs = [self._input(place) for place in description.uncertain]
        # Each has its own coordinate of the draws, whatever the order in which they were given.
        self.inputs.sort(key=lambda each: each.place)

    def _input(self, place: Place) -> Input:
        species, key = place
        values = self._given[species]
        parameter = f"{values.get('name', species)}.{key}" if species else key
        if len(both := [rival for rival in rivals(key) if rival in values]) > 1:
            raise InputError(f"{' and '.join(both)} say the same thing: give exactly one of them")
        try:
            return Input(parameter, place, read_spread(key, values[key]))
        except InputError as error:
            raise InputError(f"{parameter} = {values[key]}: {error}") from None

    @property
    def doubts(self) -> list[str]:
        """Both readings of each value that has two, of which one is far likelier and was taken."""
        found = []
        for parameter, (species, key), spread in self.inputs:
            if spread.doubt:
                found.append(f"{parameter} = {self._given[species][key]} {spread.doubt}")
        return found

    def _at(self, numbers: Mapping[Input, float]) -> Description:
        """Return the description with some inputs at these numbers, and the rest at the middle."""
        chosen = {each: numbers.get(each, each.spread.middle) for each in self.inputs}
        written = {each.place: each.spread.with_unit(number) for each, number in chosen.items()}
        return self._description.replace(written)

    @property
    def middle(self) -> Description:
        """The description with each uncertain value at its middle."""
        return self._at({})

    def _refusal(self, numbers: Mapping[Input, float]) -> str:
        """Return why the model refuses these numbers, or "" if it does not."""
        try:
            _ = self._at(numbers).system
        except InputError as error:
            return str(error)
        return ""

    def drawn(self, numbers: Sequence[float]) -> Description:
        """Return the description with a number for each input, or say which the model refuses."""
        values = dict(zip(self.inputs, numbers, strict=True))
        description = self._at(values)
        try:
            _ = description.system
        except InputError as error:
            blamed = [each for each in values if self._refusal({each: values[each]})]
            if len(blamed) == len(values) and (refusal := self._refusal({})):
                raise InputError(f"at the middle of each uncertain value, {refusal}") from None
            drawn = " and ".join(
                f"{each.parameter} = {each.spread.with_unit(values[each])}"
                for each in blamed or values
            )
            raise InputError(
                f"a draw has {drawn}, which is outside what the model accepts, so narrow its "
                f"spread: {error}"
            ) from None
        return description
