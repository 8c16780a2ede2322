"""The one renderer of figure descriptions."""
