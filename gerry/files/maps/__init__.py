"""Real maps and their plans, read from the files of other tools. Heavy libraries load only when needed."""
