"""Each row's sizes, ages, species and effort, in yearclass's units."""
