"""Fish survey analysis and harvest regulation modelling."""

__version__ = "0.1.0"
