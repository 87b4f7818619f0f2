// Rounds counts to no more digits than their range justifies, as outputs/tables/rounding.py does.

const ROUND_DOWN = 1e-9, ROUND_NEAREST = 0.5 + 1e-9, ROUND_UP = 1 - 1e-9;
const UNDER_ONE = 0.49, STEPS_IN_RANGE = 10;

// Rounds a value whose range has this width. A value that is not zero stays above zero, and is then shown as "<1".
function roundInRange(value, width, direction) {
  const largestStep = Math.min(width / STEPS_IN_RANGE, value / 10);
  let step = 1;
  while (10 * step <= largestStep + 1e-6) step *= 10;
  return step * Math.floor(value / step + direction) || Math.min(value, UNDER_ONE);
}

function roundCounts(counts) {
  const { households: known, households_best: best, households_low: low, households_high: high, residents } = counts;
  if (best == null || low == null || high == null) return counts;
  const direction = counts.households_status === "at_least" ? ROUND_DOWN : ROUND_NEAREST, width = high - low;
  const lowWidth = known === low ? 0 : width, bestWidth = best === low ? lowWidth : width;
  const nearest = roundInRange(best, bestWidth, direction);
  const shownLow = width > 0 ? roundInRange(low, lowWidth, ROUND_DOWN) : nearest;
  const shown = {
    ...counts,
    households_best: Math.max(nearest, shownLow),
    households_low: shownLow,
    households_high: width > 0 ? roundInRange(high, width, ROUND_UP) : nearest,
  };
  if (known != null) shown.households = known === best ? shown.households_best : Math.max(roundInRange(known, lowWidth, ROUND_DOWN), shownLow);
  if (residents != null) shown.residents = roundInRange(residents, best ? (bestWidth * residents) / best : 0, direction);
  return shown;
}
