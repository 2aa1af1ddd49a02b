"""Everything that depends on another extension, or that changes data which Sphinx itself owns."""
