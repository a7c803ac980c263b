"""Every setting, declared once for the command line, study.toml, Python and the app."""
