"""The functions and results that `import yearclass` offers."""
