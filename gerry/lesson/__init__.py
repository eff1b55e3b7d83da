"""What a class works on: examples, challenges and hints."""
