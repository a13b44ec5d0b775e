"""All that a request may say. No field names a path, a plugin or a config key, and any other field is refused."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from nrpkit import NrpkitError
from nrpkit.toolkit import LIMITS, exact, quoted

Text = Annotated[str, StringConstraints(max_length=1100)]
Amount = Annotated[float, Field(ge=0, le=1e18)]
Digest = Annotated[str, StringConstraints(pattern="^[0-9a-f]{24}$")]
Release = Annotated[int, Field(ge=1, le=LIMITS.releases)]
# The cards that are not where the file has them, once the user has arranged the board. The release 0 is none.
Board = dict[Text, Annotated[int, Field(ge=0, le=LIMITS.releases)]] | None
Chance = Annotated[float, Field(ge=0, le=1)] | None


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Reading(Strict):
    """The answers to the reader's questions. Each is the `instance.*` key of its name."""

    sheet: Text | None = None
    encoding: (
        Annotated[
            str, StringConstraints(pattern=r"^(?i:utf|cp|iso|latin|mac|gb|big|shift|euc|koi|windows|ascii)[\w-]{0,20}$")
        ]
        | None
    ) = None
    separator: Text | None = None
    decimal: Literal["auto", "point", "comma"] | None = None
    columns: dict[Text, list[Text] | None] = {}
    value_scale: dict[Text, float] = {}
    effort_scale: dict[Text, Amount] = {}
    duration_scale: dict[Text, Amount] = {}
    weights: dict[Text, Amount] = {}
    effort_unit: Literal["s", "m", "h", "d", "w"] | None = None
    priority_numbers: Literal["auto", "rank", "value"] | None = None
    default_effort: Text | None = None
    default_value: Text | None = None
    value_formula: Text | None = None
    done: list[Text] | None = None
    unknown_links: Literal["auto", "error", "ignore"] | None = None
    zero_effort: Literal["auto", "free", "missing"] | None = None
    follow_rank: bool | None = None
    epic_value: Literal["none", "whole"] | None = None
    started: list[Text] | None = None
    date_order: Literal["auto", "day_first", "month_first"] | None = None


class Releases(Strict):
    """`capacity` has each team's by release, under "" where there are no teams."""

    releases: Release = 3
    capacity: dict[Text, list[Amount]] = {}
    fix: dict[Text, Release] = {}
    carry_over: bool = False
    strict: bool = False
    board: Board = None


class Replanning(Strict):
    """`capacity` is each team's usual one, and `further` the step of further moves that is taken.

    `capacity_in` and `fix` go by the sprints' names, which still mean the same in the next export. A fix to "" keeps
    an item out of all.
    """

    capacity: dict[Text, Amount] = {}
    capacity_in: dict[Text, dict[Text, Amount]] = {}
    fix: dict[Text, Text] = {}
    board: Board = None
    further: Annotated[int, Field(ge=0)] = 0
    strict: bool = False
    start: Text | None = None
    length: Text | None = None
    confidence: Chance = None


class Interplay(Strict):
    """An interaction that was added on the page, with its cells by heading."""

    when: Annotated[list[Text], Field(min_length=2, max_length=100)]
    cells: dict[Text, Text]


class State(Strict):
    """`edits` has the changed cells by id and heading. Without a `budget`, it is half of all the effort."""

    reading: Reading = Reading()
    edits: dict[Text, dict[Text, Text]] = {}
    links: list[tuple[Text, Literal["requires", "together", "excludes"], Text]] = []
    interactions: list[Interplay] = []
    weights: dict[Text, Amount] = {}
    pins: dict[Text, Literal["in", "out"]] = {}
    budget: Amount | None = None
    confidence: Chance = None
    mode: Literal["release", "roadmap", "replan"] = "release"
    roadmap: Releases = Releases()
    replan: Replanning = Replanning()

    def refusal(self) -> str:
        """Say why no backlog could be planned in this state, if none could."""
        reading = self.reading
        scales = (reading.value_scale, reading.effort_scale, reading.duration_scale, reading.weights, self.weights)
        try:
            for scale in scales:
                for word, number in scale.items():
                    exact(number, f"The figure for {quoted(word)}")
        except NrpkitError as error:
            return str(error)
        return ""


class Opening(Strict):
    """The uploads that make up one backlog, or one of the examples."""

    files: Annotated[list[Digest], Field(max_length=100)] = []
    example: Literal["example", "teams", "sprints"] | None = None


class Trial(Strict):
    """An item to be tried in another release, if any."""

    id: Text = ""
    release: Release = 1


class Naming(Strict):
    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]
