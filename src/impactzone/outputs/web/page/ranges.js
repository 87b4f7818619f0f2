// The range of a zone's households, from sums over its groups of buildings. It is a copy of exposure/estimate/ranges.py.

// Returns how far the truth may be below and above the households of one group.
function groupErrors({ total, rows, households, below, above, squaredMargin }) {
  const spread = Math.sqrt(Math.log(households / (households - below)) ** 2 + squaredMargin / households ** 2);
  const low = households > 0 ? households * Math.exp(-spread) : 0, high = households + Math.sqrt(above ** 2 + squaredMargin);
  if (total === null) return [households - low, high - households];
  const outside = total - households;
  // Each row was rounded when it was packed, by at most half a unit.
  if (outside <= rows / 2) return [0, 0];
  return [households - (total * low) / (low + outside), (total * high) / (high + outside) - households];
}

// Returns the same for several groups, whose errors are independent.
function zoneErrors(groups) {
  const errors = groups.map(groupErrors);
  return [0, 1].map((side) => Math.sqrt(errors.reduce((sum, error) => sum + error[side] ** 2, 0)));
}
