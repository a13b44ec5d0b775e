"""All that a request may say. No field names a path, a plugin or a config key, and any other field is refused."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints, TypeAdapter

from nrpkit import NrpkitError
from nrpkit.toolkit import exact, quoted
from nrpkit_plugins.planning.model.settings import ReleaseNumber, Settings, Text

Digest = Annotated[str, StringConstraints(pattern="^[0-9a-f]{24}$")]


def _without_null_answers(sent: Any) -> Any:
    """An answer of null to any of the reader's questions leaves the default."""
    if isinstance(sent, dict) and isinstance(sent.get("reading"), dict):
        answers = {key: answer for key, answer in sent["reading"].items() if answer is not None}
        return {**sent, "reading": answers}
    return sent


SentSettings = Annotated[Settings, BeforeValidator(_without_null_answers)]
_SETTINGS: TypeAdapter[Settings] = TypeAdapter(SentSettings)


def as_sent(settings: Settings) -> dict[str, Any]:
    """Return settings as the scripts get them."""
    return _SETTINGS.dump_python(settings, mode="json")


def checked(settings: Settings) -> Settings:
    """Hold settings that come from the command line to the bounds of those that the page sends."""
    return _SETTINGS.validate_python(as_sent(settings))


def refusal(settings: Settings) -> str:
    """Say why no backlog could be planned with these settings, if none could."""
    reading = settings.reading
    scales = (
        reading.value_scale,
        reading.effort_scale,
        reading.duration_scale,
        reading.weights or {},
        settings.weights,
    )
    try:
        for scale in scales:
            for word, number in scale.items():
                exact(number, f"The figure for {quoted(word)}")
    except NrpkitError as error:
        return str(error)
    return ""


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Opening(_Strict):
    """The uploads that make up one backlog, or one of the examples."""

    files: Annotated[list[Digest], Field(max_length=100)] = []
    example: Literal["example", "teams", "sprints"] | None = None


class Trial(_Strict):
    """An item to be tried in another release, if any."""

    id: Text = ""
    release: ReleaseNumber = 1


class Naming(_Strict):
    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]
