"""What a class works on: the workspace, examples, challenges and hints."""
