"""The compiled modules built from ipm_core/, with their type stubs."""
