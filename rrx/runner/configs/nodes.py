"""OmegaConf's merging, assigning and resolving, on plain dictionaries."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from rrx.errors import RrxError
from rrx.runner.configs.scalars import BY_SOURCE

Config = dict[str, Any]

_OPEN_NODES = ("hardware.sbatch", "hydra")  # these take any key


@contextmanager
def explained() -> Iterator[None]:
    """A context that turns the errors of Hydra, OmegaConf and YAML into one-line RrxErrors."""
    try:
        yield
    except RrxError:
        raise
    except (HydraException, OmegaConfBaseException, YAMLError, ValueError) as error:
        text = re.split(r"\n\n|\n    full_key|\nConfig search path", str(error))[0]
        key = getattr(error, "full_key", None)
        words = (text or str(error.__cause__)).split()
        raise RrxError(" ".join([f"{key}:", *words] if key else words)) from None


def plain(node: Any) -> Any:
    """An OmegaConf node as dictionaries and lists, unresolved."""
    return OmegaConf.to_container(node)


def merged(below: Any, above: Any) -> Any:
    """`above` laid over `below`; neither is changed."""
    if isinstance(below, dict) and isinstance(above, dict):
        return below | {key: merged(below.get(key, ...), value) for key, value in above.items()}
    return below if above == "???" and below is not ... else above


def assign(config: Config, key: str, value: Any, adds: bool) -> bool:
    """Sets a dotted key, and says whether it could: unless it `adds`, the key must exist."""
    adds |= any(key.startswith(f"{n}.") and found(config, n) is not None for n in _OPEN_NODES)
    if isinstance(value, dict) and isinstance(found(config, key), dict) and key not in BY_SOURCE:
        return all([assign(config, f"{key}.{name}", value[name], adds) for name in value])  # noqa: C419
    *parents, last = key.split(".")
    node: Any = config
    for parent in parents:
        if adds and isinstance(node, dict) and node.get(parent) is None:
            node[parent] = {}
        node = found(node, parent)
    if not (adds and isinstance(node, dict)) and found(node, last, ...) is ...:
        return False
    node[int(last) if isinstance(node, list) else last] = json.loads(json.dumps(value))
    return True


def found(node: Any, key: str, default: Any = None) -> Any:
    """The value of a dotted key."""
    for name in key.split("."):
        if isinstance(node, list) and name.isdecimal() and int(name) < len(node):
            node = node[int(name)]
        elif isinstance(node, dict) and name in node:
            node = node[name]
        else:
            return default
    return node


def referred_to(config: Config) -> set[str]:
    """The words in the config's interpolations, which include each node that they refer to."""
    return {*re.findall(r"[\w-]+", " ".join(re.findall(r'\$\{(?:\\.|[^"])*', json.dumps(config))))}


def resolved(config: Config, *keys: str) -> Config:
    """The values of these dotted keys, with interpolations resolved and whole floats as ints."""
    values = {key: found(config, key) for key in keys}
    if open_keys := tuple(key for key in keys if "${" in json.dumps(values[key])):
        # Only the nodes that matter, which are the same in many cells.
        needed = referred_to(config) | {key.split(".")[0] for key in open_keys}
        nodes = {key: node for key, node in config.items() if key in needed}
        values |= _interpolated(json.dumps(nodes), open_keys)
    return whole_floats_as_ints(values)


@lru_cache(maxsize=1024)
def _interpolated(text: str, keys: tuple[str, ...]) -> Config:
    with explained():
        root = OmegaConf.create(json.loads(text))
        values = {key: OmegaConf.select(root, key) for key in keys}
        return {
            key: OmegaConf.to_container(each, resolve=True) if OmegaConf.is_config(each) else each
            for key, each in values.items()
        }


def dotted(node: Mapping[str, Any], prefix: str = "") -> Config:
    """A flat copy of a nested mapping: `{a: {b: 1}}` becomes `{a.b: 1}`."""
    flat: Config = {}
    for key, value in node.items():
        if isinstance(value, dict) and value and not f"{prefix}{key}".endswith(BY_SOURCE):
            flat |= dotted(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def whole_floats_as_ints(config: Config) -> Config:
    """A copy in which `n=1e5` is `n=100000`, so that the two are one cell."""
    return dict(json.loads(json.dumps(config), parse_float=_number))


def _number(text: str) -> float:
    value = float(text)
    return int(value) if value.is_integer() and abs(value) <= 2**53 else value
