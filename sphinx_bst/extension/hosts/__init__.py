"""Everything that depends on another extension."""
