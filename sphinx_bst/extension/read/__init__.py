"""The first phase: roles, directives and transforms that record what a document asks for."""
