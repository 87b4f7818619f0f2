// Decodes the data that outputs/web/packing.py encodes.

function unpack(text) {
  const bytes = atob(text);
  const numbers = [];
  // Values can exceed 32 bits, so use multiplication instead of bit shifts.
  for (let at = 0, value = 0, weight = 1; at < bytes.length; at++) {
    const byte = bytes.charCodeAt(at);
    value += (byte & 127) * weight;
    weight *= 128;
    if (byte < 128) {
      numbers.push(value % 2 ? -(value + 1) / 2 : value / 2);
      value = 0;
      weight = 1;
    }
  }
  return numbers;
}

function offsets(counts) {
  const starts = new Uint32Array(counts.length + 1);
  counts.forEach((count, i) => { starts[i + 1] = starts[i] + Math.abs(count); });
  return starts;
}

// Shape s has the paths firstPath[s] to firstPath[s + 1]. Path p has the points firstPoint[p] to firstPoint[p + 1].
function unpackShapes(packed) {
  const sizes = unpack(packed.sizes);
  const steps = unpack(packed.steps);
  const lon = new Float64Array(steps.length / 2);
  const lat = new Float64Array(steps.length / 2);
  for (let i = 0, x = 0, y = 0; i < lon.length; i++) {
    x += steps[2 * i];
    y += steps[2 * i + 1];
    lon[i] = x / packed.scale;
    lat[i] = y / packed.scale;
  }
  const firstPath = offsets(unpack(packed.paths));
  const closed = sizes.map((size) => size > 0);
  return { count: firstPath.length - 1, firstPath, firstPoint: offsets(sizes), closed, lon, lat };
}

// A column is either a packed string or a single value that applies to every row.
function unpackColumn(packed, count) {
  return typeof packed === "string" ? Float64Array.from(unpack(packed)) : new Float64Array(count).fill(packed);
}

function unpackBuildings(packed) {
  const shapes = unpackShapes(packed.shapes), buildings = { shapes, count: shapes.count, group_totals: packed.group_totals };
  for (const [key, column] of Object.entries(packed.numbers)) buildings[key] = unpackColumn(column, shapes.count);
  for (const [key, column] of Object.entries(packed.texts)) {
    const codes = column.codes === undefined ? null : unpackColumn(column.codes, shapes.count);
    buildings[key] = codes ? Array.from(codes, (code) => column.values[code]) : column.values;
  }
  return buildings;
}
