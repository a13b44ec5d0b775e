"""From the `instance.*` keys to an Instance."""

from pathlib import Path

from nrpkit._base.errors import NrpkitError
from nrpkit._base.files import bundled, read_bytes
from nrpkit._components.config import Config
from nrpkit._components.parameters import parameters
from nrpkit._components.presets import roles
from nrpkit._components.registry import registry
from nrpkit._model.instance import Instance, reweighed


def load_instance(config: Config, **wishes: object) -> Instance:
    """Run the loader that the `instance.*` keys choose. `wishes` are further keys, for a loader that has them."""
    config.validate()
    section, name = dict(config.values["instance"]), config.use("instance.name")
    loader, given = config.use("instance.format"), section.pop("path", None)
    if isinstance(given, list) and given:
        section["path"] = [config.locate(one) for one in given] if len(given) > 1 else config.locate(given[0])
    elif given is not None:
        section["path"] = config.locate(given)
    elif loader == "auto":
        raise NrpkitError("Say which file to read, as in: instance=file instance.path=backlog.csv")
    elif example := config.peek("instance.bundled"):
        section["path"] = bundled(example)
    loader = _detect(section["path"]) if loader == "auto" else loader
    known = parameters(registry().get("loader", loader).load())
    reading = Config({"instance": {key: wish for key, wish in wishes.items() if key in known} | section})
    instance: Instance = reading.create("loader", loader).load()
    # Where a bundled file or a worker's copy lies is no parameter of the run.
    reading.used.pop("instance.path", None)
    config.built += reading.built
    config.used |= reading.used | (
        {} if given is None else {"instance.path": list(map(str, given)) if isinstance(given, list) else str(given)}
    )
    instance.name = config.used["instance.name"] = name or instance.name
    weights = config.use("instance.weights")
    return reweighed(instance, weights) if weights else instance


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
