"""What the server holds for one visitor, and how it changes."""
