"""Sentences for people, shared by the command line and the pages."""
