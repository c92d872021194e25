// Moves labels apart, as host/src/report/plot/spread.rs does for the plot.

/**
 * Places for labels that are as near as may be to those wanted, a pitch apart, and within a width.
 * @param {number[]} wanted In ascending order, and no more than fit.
 * @param {number} pitch
 * @param {number} width
 */
export function spread(wanted, pitch, width) {
  /** @type {{count: number, middle: number}[]} Labels that stand side by side. */
  const groups = [];
  /** @param {{count: number, middle: number}} group */
  const leftOf = ({ count, middle }) => Math.max(0, Math.min(middle - (count * pitch) / 2, width - count * pitch));
  for (const middle of wanted) {
    let group = { count: 1, middle };
    for (let last; (last = groups.at(-1)) && leftOf(last) + last.count * pitch > leftOf(group); groups.pop()) {
      const count = last.count + group.count;
      group = { count, middle: (last.count * last.middle + group.count * group.middle) / count };
    }
    groups.push(group);
  }
  return groups.flatMap((group) => Array.from({ length: group.count }, (_, at) => leftOf(group) + (at + 0.5) * pitch));
}
