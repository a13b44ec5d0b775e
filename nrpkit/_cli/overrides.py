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

_PATHS = ("instance.path", "reference", "upload.folder")
_TEXTS = ("instance.value_formula", "roadmap.fix", "roadmap.due", "roadmap.after", "roadmap.board")
_FOLDERS = ("hydra.run.dir", "hydra.sweep.dir")
_TEXT_LISTS = ("include", "exclude", "instance.done", "instance.started", "roadmap.names", "roadmap.hold")
_KEY = re.compile(r"[a-z_][\w-]*|0|[1-9]\d*", re.ASCII | re.IGNORECASE)
_SCALARS = re.compile(r"(?:(?:[-+]?[\d.][\d._]*(?:e[-+]?\d+)?|true|false|inf|nan)(?:,|$))+", re.IGNORECASE)


def spell_out(arguments: Sequence[str], tasks: Sequence[str]) -> list[str]:
    """Turn the short forms `TASK` and `FILE…` into `task=…` and `instance.path=…`."""
    spelt, files = [], []
    for at, argument in enumerate(arguments):
        if at == 0 and argument in tasks and not Path(argument).is_file():
            spelt.append(f"task={argument}")
        elif _names_a_file(argument):
            if argument.isalpha() and not Path(argument).exists():
                raise unknown("file or task", argument, tasks)
            files.append(argument)
        else:
            spelt.append(argument)
    if files and any(one.lstrip("+").startswith("instance.path=") for one in spelt):
        raise NrpkitError(
            f"{quoted(files[0])} is not of the form key=value, and instance.path names the file already.\n"
            'Put quotes around a name with spaces: "instance.path=My backlog.csv".'
        )
    if not files:
        return spelt
    paths = ",".join(quote(file.replace("${", "\\${")) for file in files)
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
    rewritten, given = [], {}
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
            for choice in value.split(","):
                if choice not in (*choices, "null") and not choice.startswith(("glob(", "choice(", "'", '"', "[")):
                    raise _no_choice(key, choice, choices)
            # `experiment` is in the defaults already, though Hydra's users are used to adding it.
            rewritten.append(override.lstrip("+") if key == "experiment" else override)
        elif key.startswith(("hydra.", "hydra/")):
            rewritten.append(f"{prefixed}={_value(key, value, sweep)}")
        else:
            rewritten.append(f"++{_key(key)}={_value(key, value, sweep)}")
    if "instance.path" in given and "instance" not in given and "experiment" not in given:
        rewritten.insert(0, "instance=file")
    elif "instance.path" in given and bundled(given.get("instance", "")).is_file():
        raise NrpkitError(f"instance={given['instance']} is bundled. With instance.path, use instance=file.")
    return rewritten


def _no_choice(group: str, choice: str, choices: list[str]) -> NrpkitError:
    advice = ""
    if group == "instance" and ("." in choice or "/" in choice):
        advice = f"\nTo read a file: instance=file instance.path={choice}"
    elif group.startswith("hydra/") and (extra := choice.split("_")[0]) in ("joblib", "ray", "submitit", "optuna"):
        advice = f'\nInstall it with the extra: pip install ".[{extra}]" in the nrpkit checkout.'
    return NrpkitError(f"{unknown(group, choice, choices)}{advice}")


def _key(key: str) -> str:
    parts = key.split(".", 2)
    if len(parts) == 3 and parts[0] in ("instance", "roadmap") and not all(map(_KEY.fullmatch, parts[2].split("."))):
        parts[2] = _name(parts[2])
    return ".".join(parts)


def _name(name: str) -> str:
    """Spell a team, a stakeholder or a scale's word in the letters that Hydra allows in a key.

    Such names are matched loosely, so accents and spaces may go. Other scripts and the signs of C++ and C# may not.
    """
    name = name.strip(" '\"")
    loose = folded(name).replace(" ", "_")
    return (
        loose
        if _KEY.fullmatch(loose) and re.fullmatch(r"[\w -]+", name)
        else f"_x{name.encode(errors='replace').hex()}x_"
    )


def with_names(text: str) -> str:
    """Bring back the names in a key, or in an override, that were spelt in hexadecimal."""
    return re.sub(r"_x((?:[0-9a-f]{2})*)x_", lambda found: bytes.fromhex(found[1]).decode(errors="replace"), text)


def _value(key: str, value: str, sweep: bool) -> str:
    if value[:1] in ("'", '"') and _parses(value):
        return value
    if key in _FOLDERS or (key in _TEXTS and value != "null" and not (sweep and "},{" in value)):
        return quote(value)
    if key == "instance.path" and re.fullmatch(r"\[.*\]", value) and not os.path.exists(value):  # noqa: PTH110
        return value if _parses(value) else f"[{','.join(quote(path.strip()) for path in value[1:-1].split(','))}]"
    if key in _PATHS and value != "null":
        several = sweep and not Path(value).expanduser().exists()
        if several and value.startswith("choice("):
            return value
        return ",".join(quote(path.replace("${", "\\${")) for path in (value.split(",") if several else [value]))
    if key in _TEXT_LISTS and value != "null" and not re.search(r"""[\[,]\s*['"]""", value):
        # Ids stay text: 1.10 is not 1.1.
        lists = re.split(r"(?<=\]),(?=\[)", value) if value.startswith("[") or not sweep else value.split(",")
        pins = ([pin.strip() for pin in one.removeprefix("[").removesuffix("]").split(",")] for one in lists)
        return ",".join(f"[{','.join(map(quote, filter(None, one)))}]" for one in pins)
    if _SCALARS.fullmatch(value) and _takes_text(key):
        # The experiment 1.10 is not 1.1.
        return ",".join(map(quote, value.split(",") if sweep else [value]))
    if key.startswith(("instance.columns.", "instance.sheet")) and re.match(r"\w[^(]*\(", value) and not sweep:
        # Neither "range (days)" nor "Custom field (${points})" is Hydra's to work out.
        return quote(value.replace("${", "\\${"))
    if _parses(value):
        return value
    if key.startswith("instance.columns.") and re.fullmatch(r"\[.*\]", value):
        return f"[{','.join(quote(heading.strip()) for heading in value[1:-1].split(','))}]"
    if (mapping := re.fullmatch(r"\{(.+:.+)\}", value)) and key.startswith(("instance.", "roadmap.")):
        entries = (entry.partition(":") for entry in re.split(r",(?=[^,]*:)", mapping[1]))
        fields = (f"{_name(name)}:{_value('', item.strip(), False)}" for name, _, item in entries)
        return "{" + ",".join(fields) + "}"
    return quote(value)


def _takes_text(key: str) -> bool:
    section, _, rest = key.partition(".")
    known = KEYS.get(key) or KEYS.get(f"{section}.{rest.partition('.')[0]}")
    for component in () if known else sections().get(section, ()):
        with suppress(NrpkitError):
            known = known or parameters(component.load()).get(rest.partition(".")[0])
    return known is not None and known.is_text


def quote(text: str) -> str:
    """Write text as a string in Hydra's grammar."""
    return QuotedString(text, Quote.single).with_quotes()


def _parses(value: str) -> bool:
    try:
        OverridesParser.create().parse_overrides([f"key={value}"])
    except HydraException:
        return False
    return True
