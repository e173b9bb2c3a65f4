// The comparison, in which variables, edges and modules are known by their positions.
const { levels, fdr, samples, values, variables, modules, edges, overview } = pageData("comparison");
const groups = range(levels.length);
const samplesOf = groups.map((group) => range(samples.name.length).filter((i) => samples.group[i] === group));
const allEdges = range(edges.source.length);

const endsOf = (edge) => [edges.source[edge], edges.target[edge]];
const edgeName = (edge) => endsOf(edge).map((end) => variables.name[end]).join(" – ");
const edgeDiffers = (edge) => edge < edges.change.length;
const valuesOf = (variable, group) => samplesOf[group].map((i) => values[variable][i] / 100);
const twoPlaces = (number) => (number === null ? "" : `${number < 0 ? "−" : "+"}${Math.abs(number).toFixed(2)}`);

function effectText(edge, group) {
  const [effect, low, high] = [edges.effect, edges.low, edges.high].map((all) => twoPlaces(all[group][edge]));
  return effect ? `${effect} (${low} to ${high})` : "not measurable";
}

const verdictOn = (edge) =>
  `${edgeDiffers(edge) ? edges.change[edge] : "not shown to differ"}, q = ${formatted(edges.qvalue[edge])}`;

// Values have a mean of 0 and a variance of 1 in each group.
function correlationOf(first, second, group) {
  const products = samplesOf[group].map((i) => values[first][i] * values[second][i]);
  return products.reduce((sum, product) => sum + product) / products.length / 1e4;
}
