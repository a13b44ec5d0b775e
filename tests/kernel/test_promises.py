"""What released programs rely on. Entries may be added to promises.json, and never changed or removed."""

import dataclasses
import inspect
import json
import re

import nrpkit
import nrpkit.plugin
import nrpkit.testing
import nrpkit.toolkit
from nrpkit._components.config import KEYS
from nrpkit._components.parameters import parameters
from nrpkit._components.presets import presets
from nrpkit._components.registry import registry
from support import FIXTURES


def arguments(function):
    bare = [one.replace(annotation=one.empty) for one in inspect.signature(function).parameters.values()]
    return re.sub("<function .*>", "…", str(inspect.Signature([one for one in bare if one.name[0] != "_"])))


def public_names():
    for module in (nrpkit, nrpkit.plugin, nrpkit.testing, nrpkit.toolkit):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path + (arguments(value) if inspect.isfunction(value) else "")
            if not inspect.isclass(value) or not value.__module__.startswith("nrpkit"):
                continue
            if name in ("Instance", "Bundle", "Interaction", "Outcome", "Component", "Population", "Model"):
                yield path + arguments(value)
            fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
            for member in {*vars(value), *fields}:
                if not member.startswith("_"):
                    method = getattr(value, member, None)
                    yield f"{path}.{member}" + (arguments(method) if inspect.isfunction(method) else "")


def config_keys():
    yield from KEYS
    for group in ("instance", "solver", "task", "tracking", "experiment"):
        yield from (f"{group}={name}" for name in presets(group))
    for kind, named in registry().components.items():
        for name, component in named.items():
            yield f"{kind} {name}"
            yield from (f"{component.config_section}.{key}" for key in parameters(component.load()))


def current():
    return {"names": sorted(set(public_names())), "config": sorted(set(config_keys()))}


def test_the_public_names_and_config_keys_are_the_promised_ones():
    promised, offered = json.loads((FIXTURES / "promises.json").read_text()), current()
    assert offered["config"] == promised["config"]
    assert set(offered["names"]) <= set(promised["names"])
    for earlier in set(promised["names"]) - set(offered["names"]):
        assert any(extends(name, earlier) for name in offered["names"]), earlier


def extends(signature, earlier):
    """Tell whether a signature only adds arguments with defaults, after those of an earlier one."""
    head, rest, tail = earlier.removesuffix(")").partition(", **")
    added = re.fullmatch(
        re.escape(head) + r"((?:, \w+=(?:Unit\(.*?\)|[^,]*)|, \*)+)" + re.escape(rest + tail + ")"), signature
    )
    return earlier.endswith(")") and added is not None


def test_the_attributes_that_objects_set_for_themselves():
    instance = nrpkit.load("nrp20")
    public = [{name for name in vars(one) if name[0] != "_"} for one in (instance, nrpkit.solve(instance).front)]
    assert public[0] - {"hash"} == {"name", "ids", "names", "bundles", "notes", "warnings"}
    assert public[1] == {"ids", "effort", "satisfaction", "proven", "packed"}
