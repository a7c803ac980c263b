"""The yearclass command."""
