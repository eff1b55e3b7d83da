"""Runs, share links and exports, and what the readers in grids/ and maps/ share."""
