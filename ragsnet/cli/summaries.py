"""Fits and networks in a few readable lines."""

import math
import textwrap

import ragsnet
from ragsnet.descriptions import DECOY_LIMITS, chance, penalty_choice, selection_rule
from ragsnet.messages import counted, listed

_EDGES_SHOWN = 5
_LABEL_WIDTH, _TEXT_WIDTH = 11, 69


def describe(result: "ragsnet.Fit | ragsnet.Network") -> str:
    summary = result.summary()
    lines = {
        "Data": f"{counted(summary['n_samples'], 'sample')} × "
        f"{counted(summary['n_variables'], 'variable')} from {summary['input']['name']}",
        "Estimator": f"{summary['estimator']}, target {summary['target']}, "
        f"condition number {summary['condition_number']:.4g}",
        "Penalty": f"λ = {summary['lambda']:.4g}, {penalty_choice(summary)}"
        + (f" (score {summary['cv_score']:.7g})" if summary["cv_score"] is not None else ""),
    }
    if "fusion" in summary:
        lines["Fusion"] = f"{summary['fusion']:.4g}; this is group {listed([summary['group']])}"
    if summary["kappa"]:
        lines["Null"] = f"κ = {summary['kappa']:.5g}, η₀ = {summary['eta0']:.4f}"
    if isinstance(result, ragsnet.Network):
        lines["Edges"] = f"{result.n_edges:,}, {selection_rule(summary)}"
        if sentence := chance(summary):
            lines["Chance"] = "\n".join([sentence, *textwrap.wrap(DECOY_LIMITS, _TEXT_WIDTH)])
        if result.n_edges:
            lines["Strongest"] = "\n".join(_strongest(result))
    margin = "\n" + " " * _LABEL_WIDTH
    return "\n".join(
        label.ljust(_LABEL_WIDTH) + text.replace("\n", margin) for label, text in lines.items()
    )


def _strongest(network: "ragsnet.Network") -> list[str]:
    names = network.variable_names
    return [
        f"{_size(network, edge)}  {listed([names[source]])} – {listed([names[target]])}"
        for edge, (source, target) in enumerate(
            zip(network.sources[:_EDGES_SHOWN], network.targets, strict=False)
        )
    ]


def _size(network: "ragsnet.Network", edge: int) -> str:
    columns = {name: float(values[edge]) for name, values in network.statistics.items()}
    if math.isnan(columns.get("effect", math.nan)):
        return f"pcor {columns['pcor']:+#.3g}"
    return "effect {effect:+.2f} ({effect_low:+.2f} to {effect_high:+.2f})".format(**columns)
