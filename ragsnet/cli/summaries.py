"""Fits and networks in a few readable lines."""

import ragsnet
from ragsnet.descriptions import penalty_choice, selection_rule
from ragsnet.messages import counted, listed

_EDGES_SHOWN = 5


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
    if summary["kappa"]:
        lines["Null"] = f"κ = {summary['kappa']:.5g}, η₀ = {summary['eta0']:.4f}"
    if isinstance(result, ragsnet.Network):
        lines["Edges"] = f"{result.n_edges:,}, {selection_rule(summary)}"
        if result.n_edges:
            lines["Strongest"] = f"\n{'':11}".join(_strongest(result))
    return "\n".join(f"{label:<11}{text}" for label, text in lines.items())


def _strongest(network: "ragsnet.Network") -> list[str]:
    names = network.variable_names
    edges = zip(network.sources[:_EDGES_SHOWN], network.targets, network.pcor, strict=False)
    return [
        f"{pcor:+#.3g}  {listed([names[source]])} – {listed([names[target]])}"
        for source, target, pcor in edges
    ]
