"""The estimate of households from footprints, and the ranges of estimated and shared counts."""
