"""The browser app: a thin front on the same functions as the command."""
