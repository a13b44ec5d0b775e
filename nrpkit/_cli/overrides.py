"""Rewriting command-line overrides so that Hydra reads them as the user meant them."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException

from nrpkit._base.errors import NrpkitError, folded, quoted, unknown
from nrpkit._base.files import bundled
from nrpkit._components.config import KEYS, sections
from nrpkit._components.parameters import parameters

# The keys whose values Hydra's grammar would misread: paths, free text, output folders, and lists of ids or names.
_PATHS = ("instance.path", "reference", "upload.folder")
_TEXTS = ("instance.value_formula", "roadmap.fix", "roadmap.due", "roadmap.after", "roadmap.board")
_FOLDERS = ("hydra.run.dir", "hydra.sweep.dir")
_TEXT_LISTS = ("include", "exclude", "instance.done", "instance.started", "roadmap.names", "roadmap.hold")

# What Hydra takes as one part of a dotted key, and the values that it would read as numbers or booleans.
_KEY = re.compile(r"[a-z_][\w-]*|0|[1-9]\d*", re.ASCII | re.IGNORECASE)
_SCALARS = re.compile(r"(?:(?:[-+]?[\d.][\d._]*(?:e[-+]?\d+)?|true|false|inf|nan)(?:,|$))+", re.IGNORECASE)


def spell_out(arguments: Sequence[str], tasks: Sequence[str]) -> list[str]:
    """Turn the short forms `TASK` and `FILE…` into `task=…` and `instance.path=…`."""
    spelt = []
    files = []
    for at, argument in enumerate(arguments):
        if at == 0 and argument in tasks and not Path(argument).is_file():
            spelt.append(f"task={argument}")
        elif _names_a_file(argument):
            if argument.isalpha() and not Path(argument).exists():
                raise unknown("file or task", argument, tasks)
            files.append(argument)
        else:
            spelt.append(argument)

    if not files:
        return spelt
    if any(one.lstrip("+").startswith("instance.path=") for one in spelt):
        raise NrpkitError(
            f"{quoted(files[0])} is not of the form key=value, and instance.path names the file already.\n"
            'Put quotes around a name with spaces: "instance.path=My backlog.csv".'
        )
    paths = ",".join(map(_quote_literally, files))
    return [*spelt, f"instance.path={paths}" if len(files) == 1 else f"instance.path=[{paths}]"]


def _names_a_file(argument: str) -> bool:
    removes_a_key = argument.startswith("~") and not argument.startswith("~/")
    # Unlike pathlib, os.path takes text that is too long to be a name.
    return os.path.isfile(argument) or not ("=" in argument or removes_a_key)  # noqa: PTH113


def rewrite(overrides: Sequence[str], options: Callable[[str], list[str]], *, sweep: bool) -> list[str]:
    """Quote what Hydra's grammar would trip over, and let any key be set without a `+`.

    `options` lists the choices in a config group, and none for other keys. A key that no
    component knows is refused later, by `Config`, with the nearest one that exists.
    """
    rewritten = []
    given = {}
    for override in overrides:
        if override.startswith("~"):
            rewritten.append(override)
            continue
        prefixed, equals, value = override.partition("=")
        key = prefixed.lstrip("+")
        if not equals or not key:
            raise NrpkitError(
                f"{quoted(override)} is not of the form key=value.\n"
                'Name a file as instance.path=backlog.csv, in quotes if it has spaces: "instance.path=My backlog.csv".'
            )
        given[key] = value

        if choices := options(key):
            _check_choices(key, value, choices)
            # `experiment` is in the defaults already, though Hydra's users are used to adding it.
            rewritten.append(override.lstrip("+") if key == "experiment" else override)
        elif key.startswith(("hydra.", "hydra/")):
            rewritten.append(f"{prefixed}={_value(key, value, sweep=sweep)}")
        else:
            rewritten.append(f"++{_key(key)}={_value(key, value, sweep=sweep)}")

    if "instance.path" in given and "instance" not in given and "experiment" not in given:
        rewritten.insert(0, "instance=file")
    elif "instance.path" in given and bundled(given.get("instance", "")).is_file():
        raise NrpkitError(f"instance={given['instance']} is bundled. With instance.path, use instance=file.")
    return rewritten


def _check_choices(group: str, value: str, choices: list[str]) -> None:
    for choice in value.split(","):
        is_hydra_syntax = choice.startswith(("glob(", "choice(", "'", '"', "["))
        if choice not in (*choices, "null") and not is_hydra_syntax:
            raise _no_choice(group, choice, choices)


def _no_choice(group: str, choice: str, choices: list[str]) -> NrpkitError:
    advice = ""
    if group == "instance" and ("." in choice or "/" in choice):
        advice = f"\nTo read a file: instance=file instance.path={choice}"
    elif group.startswith("hydra/") and (extra := choice.split("_")[0]) in ("joblib", "ray", "submitit", "optuna"):
        advice = f'\nInstall it with the extra: pip install ".[{extra}]" in the nrpkit checkout.'
    return NrpkitError(f"{unknown(group, choice, choices)}{advice}")


def _key(key: str) -> str:
    """Respell the name that ends a key such as instance.weights.NAME, if Hydra would not take it."""
    parts = key.split(".", 2)
    if len(parts) == 3 and parts[0] in ("instance", "roadmap") and not all(map(_KEY.fullmatch, parts[2].split("."))):
        parts[2] = _name(parts[2])
    return ".".join(parts)


def _name(name: str) -> str:
    """Spell a team, a stakeholder or a scale's word in the letters that Hydra allows in a key.

    Such names are matched loosely, so accents and spaces can be dropped. A name in another script, or with signs as
    in C++ and C#, is written in hexadecimal, and `with_names` brings it back.
    """
    name = name.strip(" '\"")
    loose = folded(name).replace(" ", "_")
    if _KEY.fullmatch(loose) and re.fullmatch(r"[\w -]+", name):
        return loose
    return f"_x{name.encode(errors='replace').hex()}x_"


def with_names(text: str) -> str:
    """Bring back the names in a key, or in an override, that were spelt in hexadecimal."""
    return re.sub(r"_x((?:[0-9a-f]{2})*)x_", lambda found: bytes.fromhex(found[1]).decode(errors="replace"), text)


def _value(key: str, value: str, *, sweep: bool) -> str:
    """Write a value so that Hydra reads it as meant. In a sweep, a comma separates the values of several jobs."""
    if value[:1] in ("'", '"') and _parses(value):
        return value
    if key in _FOLDERS:
        return quote(value)

    if value != "null":
        sweeps_mappings = sweep and "},{" in value
        if key in _TEXTS and not sweeps_mappings:
            return quote(value)
        if key in _PATHS:
            return _paths(key, value, sweep=sweep)
        has_quoted_items = re.search(r"""[\[,]\s*['"]""", value)
        if key in _TEXT_LISTS and not has_quoted_items:
            return _text_lists(value, sweep=sweep)

    if _SCALARS.fullmatch(value) and _takes_text(key):
        # The experiment 1.10 is not 1.1.
        return ",".join(map(quote, value.split(",") if sweep else [value]))
    if key.startswith(("instance.columns.", "instance.sheet")) and re.match(r"\w[^(]*\(", value) and not sweep:
        # Headings such as "range (days)" and "Custom field (${points})" are no function calls.
        return _quote_literally(value)
    return value if _parses(value) else _repaired(key, value)


def _paths(key: str, value: str, *, sweep: bool) -> str:
    if key == "instance.path" and _is_list(value) and not os.path.exists(value):  # noqa: PTH110
        return value if _parses(value) else _quote_items(value)
    # A comma may be part of a file's name.
    several = sweep and not Path(value).expanduser().exists()
    if not several:
        return _quote_literally(value)
    if value.startswith("choice("):
        return value
    return ",".join(map(_quote_literally, value.split(",")))


def _text_lists(value: str, *, sweep: bool) -> str:
    """Quote the items of a list, or of each list in a sweep. Ids stay text: 1.10 is not 1.1."""
    one_item_each = sweep and not value.startswith("[")
    lists = value.split(",") if one_item_each else re.split(r"(?<=\]),(?=\[)", value)
    written = []
    for one in lists:
        items = [item.strip() for item in one.removeprefix("[").removesuffix("]").split(",")]
        written.append(f"[{','.join(quote(item) for item in items if item)}]")
    return ",".join(written)


def _repaired(key: str, value: str) -> str:
    """Write a value that Hydra cannot parse as the list, the mapping or the text that it seems to be."""
    if key.startswith("instance.columns.") and _is_list(value):
        return _quote_items(value)
    mapping = re.fullmatch(r"\{(.+:.+)\}", value)
    if not mapping or not key.startswith(("instance.", "roadmap.")):
        return quote(value)

    fields = []
    # A comma ends an entry only if another name and colon follow.
    for entry in re.split(r",(?=[^,]*:)", mapping[1]):
        name, _, item = entry.partition(":")
        fields.append(f"{_name(name)}:{_value('', item.strip(), sweep=False)}")
    return "{" + ",".join(fields) + "}"


def _takes_text(key: str) -> bool:
    section, _, rest = key.partition(".")
    field = rest.partition(".")[0]
    if own := KEYS.get(key) or KEYS.get(f"{section}.{field}"):
        return own.is_text
    for component in sections().get(section, ()):
        # A plugin that fails to import is reported when it is chosen.
        with suppress(NrpkitError):
            if parameter := parameters(component.load()).get(field):
                return parameter.is_text
    return False


def quote(text: str) -> str:
    """Write text as a string in Hydra's grammar."""
    return QuotedString(text, Quote.single).with_quotes()


def _quote_literally(text: str) -> str:
    """Quote text in which `${` starts no interpolation."""
    return quote(text.replace("${", "\\${"))


def _quote_items(bracketed: str) -> str:
    items = bracketed[1:-1].split(",")
    return f"[{','.join(quote(item.strip()) for item in items)}]"


def _is_list(value: str) -> bool:
    return re.fullmatch(r"\[.*\]", value) is not None


def _parses(value: str) -> bool:
    try:
        OverridesParser.create().parse_overrides([f"key={value}"])
    except HydraException:
        return False
    return True
