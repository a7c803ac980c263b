"""Unit factors. Inside yearclass all is mm, g and hours."""

MM_PER = {"mm": 1.0, "cm": 10.0, "in": 25.4}
GRAMS_PER = {"g": 1.0, "kg": 1000.0, "lb": 453.59237, "oz": 28.349523125}
HOURS_PER = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0}
