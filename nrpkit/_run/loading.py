"""From the `instance.*` keys to an Instance."""

from collections.abc import Mapping
from pathlib import Path

from nrpkit._base.errors import NrpkitError
from nrpkit._base.files import bundled, read_bytes
from nrpkit._components.config import Config
from nrpkit._components.parameters import parameters
from nrpkit._components.presets import roles
from nrpkit._components.registry import registry
from nrpkit._model.instance import Instance, reweighed


def load_instance(config: Config, *, defaults: Mapping[str, object] | None = None) -> Instance:
    """Run the loader that the `instance.*` keys choose. `defaults` are further keys, for a loader that has them."""
    config.validate()
    name = config.use("instance.name")
    loader = config.use("instance.format")
    keys = dict(config.values["instance"])
    given_path = keys.pop("path", None)
    if given_path is not None:
        keys["path"] = _located(given_path, config)
    elif loader == "auto":
        raise NrpkitError("Say which file to read, as in: instance=file instance.path=backlog.csv")
    elif example := config.peek("instance.bundled"):
        keys["path"] = bundled(example)
    if loader == "auto":
        loader = _detect(keys["path"])

    known = parameters(registry().get("loader", loader).load())
    known_defaults = {key: value for key, value in (defaults or {}).items() if key in known}
    reading = Config({"instance": known_defaults | keys})
    instance: Instance = reading.create("loader", loader).load()

    # The run records the path as it was given. Where a bundled file or a worker's copy lies is no parameter.
    reading.used.pop("instance.path", None)
    config.built += reading.built
    config.used |= reading.used
    if given_path is not None:
        config.used["instance.path"] = list(map(str, given_path)) if isinstance(given_path, list) else str(given_path)

    instance.name = name or instance.name
    config.used["instance.name"] = instance.name
    weights = config.use("instance.weights")
    return reweighed(instance, weights) if weights else instance


def _located(given: object, config: Config) -> Path | list[Path]:
    if not (isinstance(given, list) and given):
        return config.locate(given)
    paths = [config.locate(path) for path in given]
    return paths if len(paths) > 1 else paths[0]


def _detect(path: Path | list[Path]) -> str:
    head = read_bytes(path[0] if isinstance(path, list) else path)[:4096]
    for name, component in registry().components["loader"].items():
        try:
            recognises = getattr(component.load(), "recognises", None)
        except NrpkitError:
            continue  # A broken loader is reported when it is chosen, and by task=plugins.
        if recognises and recognises(head):
            return name
    return roles()["fallback_loader"]
