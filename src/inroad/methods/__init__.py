"""The search directions."""
