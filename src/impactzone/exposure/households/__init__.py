"""The household sources that have counts: a column, a joined table, points, areas, and a known total."""
