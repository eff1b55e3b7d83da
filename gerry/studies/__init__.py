"""The paper's experiments, repeatable and resumable."""
