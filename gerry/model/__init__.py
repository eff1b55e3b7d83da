"""What is asked: units on a graph, the rules, and how a plan is checked and measured."""
