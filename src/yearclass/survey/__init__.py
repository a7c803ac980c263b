"""Files and DataFrames to a checked Survey in mm and g."""
