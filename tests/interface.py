"""What a program can rely on: signatures, flags, output columns and summary keys.

To record a release: python -m tests.interface > tests/data/release-X.Y/interface.json
"""

import inspect
import io
import json

import ragsnet
from docs.make_commands import commands, parameters
from ragsnet.sklearn import RidgeCovariance


def signatures():
    """For each public callable, its parameters as [name, kind, default]."""
    public = {name: getattr(ragsnet, name) for name in ragsnet.__all__}
    for name, value in list(public.items()):
        if inspect.ismodule(value):
            public |= {f"{name}.{inner}": getattr(value, inner) for inner in value.__all__}
    public["sklearn.RidgeCovariance"] = RidgeCovariance
    return {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else _shown(p.default)]
            for p in inspect.signature(value).parameters.values()
        ]
        for name, value in public.items()
        if inspect.isfunction(value) or value in (RidgeCovariance, ragsnet.Matrix)
    }


def flags():
    """For each command, its flags and the choices that each takes."""
    return {
        name: {flag: p.choices for p in parameters(function) for flag in p.flags}
        for name, function in commands()
    }


def columns():
    """The headings of each table, and the keys of each summary, in order."""
    data = ragsnet.simulate("chain", n_samples=60, n_variables=25, strength=0.45).data
    fit = ragsnet.estimate(data)
    network, stable = ragsnet.select(fit), ragsnet.stability(data, resamples=2)
    ends = network.edges.iloc[0][["source", "target"]]
    return {
        "edges": _headings(network),
        "stable edges": _headings(stable),
        "nodes": _headings(network, what="nodes"),
        "paths": _headings(ragsnet.paths(network, *ends).to_pandas()),
        "summary of a fit": list(fit.summary()),
        "summary of a network": list(network.summary()),
        "summary of the input": list(network.summary()["input"]),
        "summary of stability": list(stable.summary()["stability"]),
    }


def _headings(result, **options):
    ragsnet.export(result, stream := io.BytesIO(), **options)
    return stream.getvalue().decode().splitlines()[0].split(",")


def _shown(default):
    return default.__name__ if callable(default) else repr(default)


if __name__ == "__main__":
    parts = {"signatures": signatures(), "flags": flags(), "columns": columns()}
    lines = {
        part: ",\n".join(f"  {json.dumps(key)}: {json.dumps(v)}" for key, v in entries.items())
        for part, entries in parts.items()
    }
    print("{\n" + ",\n".join(f' "{part}": {{\n{text}\n }}' for part, text in lines.items()) + "\n}")
